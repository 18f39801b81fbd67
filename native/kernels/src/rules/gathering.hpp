// Cancels pairs of H, and pairs of CX with the phases between them, which become phases on wider parities.
// That finds the seven phases of a Toffoli gate again in any of its usual circuits. Phases all commute, which frees the
// scheduler to reorder them.
#pragma once

#include "rules/node.hpp"
#include "support/stop.hpp"

namespace kernels {

Nodes gather(std::span<const Node> nodes, const Legend& legend, const IsFeasible& isFeasible, Stop& stop);

}  // namespace kernels
