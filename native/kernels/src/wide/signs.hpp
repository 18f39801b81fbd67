// Two Clifford circuits with one tableau differ by a Pauli string and a global phase.
//
// X takes four layers and Z two, but S† is S with a Z for nothing, and so is a pair of S gates on a wire that waits.
// Each such place stands for some string at the start of the circuit, and a linear system picks those that make the one
// that is missing.
#pragma once

#include "wide/context.hpp"

namespace kernels::wide {

// The found gates with their signs mended, and the phase that makes them equal to the wanted ones.
Circuit withSignsOf(std::span<const Gate> wanted, const Gates& found, const Context& context);

}  // namespace kernels::wide
