// With its Cliffords moved to the end, a circuit is a list of rotations exp(-iπ/8·P), one for each T gate.
#pragma once

#include "pauli/tableau.hpp"

namespace kernels::tcount {

// The circuit equals e^(iπ/8·sixteenths) · C · Q₁ ⋯ Qₖ · Rₘ ⋯ R₁, where C is the product of its own Clifford gates.
struct RotationList {
  // From core gates.
  static RotationList of(std::span<const Gate> gates, size_t wires);

  std::vector<Pauli> rotations;     // R₁ first
  std::vector<Pauli> quarterTurns;  // Q₁ first; rewriting leaves them over
  int64_t sixteenths = 0;
};

// The tableau of C.
Tableau frameOf(std::span<const Gate> gates, size_t wires);

// For each rotation, the earlier ones that it does not commute with.
std::vector<std::vector<uint32_t>> blockersOf(std::span<const Pauli> rotations);

}  // namespace kernels::tcount
