// Merges equal phases, however far apart (Zhang and Chen, "Optimizing T gates in Clifford+T circuit").
// Each phase is a rotation about a Pauli string. Two about the same string merge if all rotations between them commute
// with it. A merged phase stands where its parity is narrowest.
#pragma once

#include "rules/node.hpp"
#include "support/stop.hpp"

namespace kernels {

Rewritten fold(std::span<const Node> nodes, const Legend& legend, const IsFeasible& isFeasible, Stop& stop);

}  // namespace kernels
