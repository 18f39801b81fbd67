// The global rules work on nodes: H, CX, fences, and phases on parities. A phase node multiplies by e^(iπk/4) where
// the parity of its wires is odd, and k is whole unless the phase is inexact. Its wires are in ascending order.
// H, CX and phases are symmetric matrices, so a rule that holds for a list holds for the list reversed.
#pragma once

#include <cmath>
#include <functional>

#include "circuit/gate.hpp"

namespace kernels {

struct Node {
  bool isPhase() const { return gate.label == kPhase; }

  Gate gate;
  double eighths = 0;  // a phase's k
};

using Nodes = std::vector<Node>;

struct Rewritten {
  Nodes nodes;
  double phase = 0;  // what the nodes lack to equal the input
};

// Whether a phase may stand on the parity of these wires.
using IsFeasible = std::function<bool(std::span<const int32_t>)>;

// From 0 up to the period.
inline double wrapped(double value, double period) { return value - period * std::floor(value / period); }

}  // namespace kernels
