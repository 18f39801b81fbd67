// Moves every Pauli gate to the end, or to the next fence. An X takes four layers and a Z two, but passing one only
// flips a phase's sign.
#pragma once

#include "rules/node.hpp"
#include "support/stop.hpp"

namespace kernels {

Rewritten pushPaulis(std::span<const Node> nodes, const Legend& legend, Stop& stop);

}  // namespace kernels
