// Gaussian elimination of a tableau, wire by wire. It always ends, at any width and on any connected edges.
#pragma once

#include "wide/tableau.hpp"

namespace kernels::wide {

// Gates that take the tableau to the identity, on wires that are free at these times.
Steps eliminate(Tableau tableau, const Site& site, Times times);

}  // namespace kernels::wide
