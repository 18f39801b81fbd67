// Finds a circuit's long regions of one family of gates, and rebuilds each from what it computes.
//
// A gate's stage is the number of gates from outside the family that lie on a path before it. A region is a connected
// part of one stage, so no path leaves it and comes back. One that would pass 64 wires goes on in the next stage.
// A region is replaced only if the longest path through it gets shorter.
#pragma once

#include "circuit/coupling.hpp"
#include "sweep/sweep.hpp"

namespace kernels::wide {

enum class Family : int64_t { kClifford, kCxAndPhases };

// The regions share the work by their sizes. Once the stop is due, it replaces nothing more.
Swept rebuildRegions(std::span<const Gate> gates, const Legend& legend, const Coupling& coupling, Family family,
                     double work, Stop& stop);

}  // namespace kernels::wide
