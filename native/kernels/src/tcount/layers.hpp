// Splits rotations into few layers. Those of one layer commute and are independent, so their T gates can stand side by
// side (Amy, Maslov and Mosca, "Polynomial-time T-depth optimization of Clifford+T circuits via matroid partitioning").
#pragma once

#include "support/random.hpp"
#include "support/stop.hpp"
#include "tcount/rotation_list.hpp"

namespace kernels::tcount {

using Layers = std::vector<std::vector<uint32_t>>;

Layers layersOf(std::span<const Pauli> rotations, Random& random, Stop& stop);

}  // namespace kernels::tcount
