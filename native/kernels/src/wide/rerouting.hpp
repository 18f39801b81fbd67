// Chooses all the CX gates of a window anew, and keeps its H and phase gates, on whichever wires then suit.
//
// With its CX gates pushed to the end, a circuit is a list of events and then a linear map. An event is a phase on a
// string of Z, or an H on a string of Z and one of X. It can happen once CX gates have brought its strings onto one
// wire, and after the earlier events with which it does not commute. The map is made when the two strings of each
// output stand on its own wire.
//
// A beam search fills one layer after another, edge by edge. It scores a state by how far its strings have yet to go,
// and weighs each by the depth that followed it in the given circuit. So wires with time to spare prepare for later.
#pragma once

#include <optional>

#include "support/stop.hpp"
#include "wide/context.hpp"

namespace kernels::wide {

// Takes core gates on up to kMostTabulatedWires wires. Gives equal gates, phase included, whose longest path in the
// context is no longer, if it finds any. Throws Stopped.
std::optional<Gates> reroute(std::span<const Gate> gates, const Context& context, size_t breadth, Stop& stop);

}  // namespace kernels::wide
