// CX and phase gates compute a linear map, and a phase on each of some parities of the wires: the terms.
//
// A network brings each term onto a wire in turn. It takes the CX that makes the terms lightest for the time at which
// it can start. What is then left of the linear map is a tableau like any other.
#pragma once

#include "support/stop.hpp"
#include "wide/context.hpp"

namespace kernels::wide {

struct Term {
  WireSet parity;
  int eighths;
};

// With equal parities merged, so they need no more T gates than the input has.
std::vector<Term> termsOf(std::span<const Gate> gates, size_t width);

// Equal to the gates, phase included. Throws Stopped.
Gates rebuildPhases(std::span<const Gate> gates, const Context& context, double work, Stop& stop);

}  // namespace kernels::wide
