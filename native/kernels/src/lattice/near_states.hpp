// The Clifford+T unitary of fewest T gates that takes the Z axis near a given point of the Bloch sphere.
//
// It meets in the middle. A table holds the points that up to 17 or 20 T gates reach, and the search takes ever longer
// prefixes off the target until it lands near one. The Cliffords and conjugation only permute a point's coordinates
// and change their signs, so the table holds one of each 48, with its coordinates positive and ascending.
#pragma once

#include <optional>
#include <vector>

#include "lattice/order.hpp"
#include "support/stop.hpp"

namespace kernels::lattice {

using Direction = std::array<double, 3>;

// T(axes[0]) · T(axes[1]) ⋯ applied to `start`, which lies along an axis.
struct StatePath {
  std::vector<int32_t> axes;
  Direction start;
};

// `reach` is a straight distance between unit vectors. Empty if no prefix of up to `longest` T gates is enough.
std::optional<StatePath> findNearState(const Direction& target, double reach, int longest, Stop& stop);

}  // namespace kernels::lattice
