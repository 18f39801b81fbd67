// The cheapest word for a normal form, as a shortest path. qiskit_quokka/search/spelling.py makes the tables, and says
// why no word is cheaper.
#pragma once

#include <span>

#include "lattice/near_unitaries.hpp"

namespace kernels::lattice {

constexpr size_t kCliffords = 24;

struct Spelling {
  int32_t cost;
  // The Clifford that is owed at the start, after each T gate, and at the end.
  std::vector<int32_t> frames;
};

struct Speller {
  using Costs = std::array<int32_t, kCliffords>;
  static constexpr int32_t kNoWay = 1 << 29;

  Spelling spell(const NormalForm& form) const;

  std::span<const Quaternion> cliffords;  // the identity first
  std::span<const Costs> crossings;       // by frame and axis, and then by the next frame
  std::span<const Costs> endings;         // by frame, and then by the last
};

}  // namespace kernels::lattice
