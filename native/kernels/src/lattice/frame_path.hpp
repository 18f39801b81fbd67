// The cheapest circuit for a normal form, as a shortest path. qiskit_quokka/search/normal_form.py makes the tables, and
// says why no circuit is cheaper.
#pragma once

#include <span>

#include "lattice/near_unitaries.hpp"

namespace kernels::lattice {

constexpr size_t kCliffords = 24;

struct FramePath {
  int32_t cost;
  // The Clifford that is pending at the start, after each T gate, and at the end.
  std::vector<int32_t> frames;
};

struct FrameCosts {
  using Costs = std::array<int32_t, kCliffords>;
  // The sum of two such costs still fits.
  static constexpr int32_t kNoWay = 1 << 29;

  FramePath cheapestPath(const NormalForm& form) const;

  std::span<const Quaternion> cliffords;  // the identity first
  std::span<const Costs> crossings;       // by frame and axis, and then by the next frame
  std::span<const Costs> endings;         // by frame, and then by the last
};

}  // namespace kernels::lattice
