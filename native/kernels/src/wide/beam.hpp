// A shallow circuit for a tableau, by a beam search: a greedy search that follows several of the best paths at once.
//
// A move peels one CX off either end of the circuit, with the one-wire gates that choose its two axes. The weight of a
// row or column is the rank of its blocks off the diagonal. A state is scored by the logarithms of these weights, which
// favour rows that are nearly done, and by the time that its wires have spent. Elimination finishes what is left.
#pragma once

#include "pauli/tableau.hpp"
#include "support/stop.hpp"
#include "wide/context.hpp"

namespace kernels::wide {

// Equal to the tableau up to Pauli gates. The work, in moves scored, sets the beam's breadth. Throws Stopped.
Gates synthesise(const Tableau& tableau, const Context& context, double work, Stop& stop);

}  // namespace kernels::wide
