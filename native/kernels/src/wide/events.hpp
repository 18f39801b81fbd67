// A circuit of core gates with its CX gates pushed to the end; see wide/rerouting.hpp.
#pragma once

#include "wide/distances.hpp"

namespace kernels::wide {

// A string of Z and a string of X. Those of one qubit anticommute, and a phase gate has no X string.
struct Strings {
  Strings afterCx(size_t control, size_t target) const {
    return {zAfterCx(z, control, target), xAfterCx(x, control, target)};
  }
  bool commutesWith(const Strings& other) const {
    return std::popcount(Support(z & other.x)) % 2 == 0 && std::popcount(Support(x & other.z)) % 2 == 0;
  }
  bool isOnOneWire() const { return std::has_single_bit(z) && (x == 0 || x == z); }

  Support z = 0, x = 0;
};

struct Event {
  Label label = 0;
  Strings strings;   // on the outputs
  int32_t tail = 0;  // the longest path that starts with it
};

// The longest tail first, which is an order in which they can run.
std::vector<Event> eventsOf(std::span<const Gate> gates, const Context& context);
// By wire: its strings at the end, as strings on the inputs.
std::vector<Strings> outputsOf(std::span<const Gate> gates, size_t width);

}  // namespace kernels::wide
