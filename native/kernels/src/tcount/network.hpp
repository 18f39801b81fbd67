// Turns a list of rotations into gates again. Cliffords are never undone: each CX takes one wire out of the next
// rotation's string, and is chosen for what it does to all later strings and for when it can start. The strings of the
// Clifford that is pending at the end count among them, so that little of it is left.
#pragma once

#include "support/random.hpp"
#include "support/stop.hpp"
#include "tcount/rotation_list.hpp"

namespace kernels::tcount {

struct NetworkSettings {
  bool isLayered;     // whether the T gates stand in few layers, at the price of more CX
  double foresight;   // how much less a string counts for each rotation in the chain that blocks it
  double impatience;  // the price of a layer's delay, in wires of strings
};

// A circuit that equals `gates`, which the list was made from.
Circuit buildNetwork(std::span<const Gate> gates, size_t wires, const RotationList& list,
                     const NetworkSettings& settings, Random& random, Stop& stop);

}  // namespace kernels::tcount
