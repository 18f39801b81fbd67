// Gaussian elimination of a tableau, wire by wire. It always ends, at any width and on any connected edges.
#pragma once

#include "pauli/tableau.hpp"
#include "wide/context.hpp"

namespace kernels::wide {

// Gates that take the tableau to the identity, on wires that are free at these times.
Gates eliminate(Tableau tableau, const Context& context, Times times);

}  // namespace kernels::wide
