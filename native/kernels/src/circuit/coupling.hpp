// Which wires a two-qubit gate may join.
#pragma once

#include <unordered_set>

#include "circuit/gate.hpp"

namespace kernels {

// The directed pairs among up to three wires, by their places in a list: bit 3a + b stands for a to b.
using EdgeMask = uint32_t;

constexpr EdgeMask edgeBit(size_t from, size_t to) { return EdgeMask(1) << (3 * from + to); }

class Coupling {
 public:
  using Edge = std::array<int32_t, 2>;

  // Allows all pairs.
  Coupling() = default;
  explicit Coupling(std::span<const Edge> edges) : allowsAll_(false) {
    for (const Edge& edge : edges) edges_.insert(keyOf(edge[0], edge[1]));
  }

  bool allows(int32_t from, int32_t to) const { return allowsAll_ || edges_.contains(keyOf(from, to)); }

  EdgeMask among(std::span<const int32_t> wires) const {
    EdgeMask mask = 0;
    for (size_t a = 0; a < wires.size(); a++) {
      for (size_t b = 0; b < wires.size(); b++) {
        if (a != b && allows(wires[a], wires[b])) mask |= edgeBit(a, b);
      }
    }
    return mask;
  }

 private:
  static uint64_t keyOf(int32_t from, int32_t to) { return uint64_t(from) << 32 | uint32_t(to); }

  bool allowsAll_ = true;
  std::unordered_set<uint64_t> edges_;
};

}  // namespace kernels
