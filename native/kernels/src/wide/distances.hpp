// How many CX gates on the edges it takes to bring a string of Z, or of X, onto one wire. Found by breadth-first
// search.
#pragma once

#include "wide/context.hpp"

namespace kernels::wide {

// The wires on which a string acts. A table has an entry for each such set, which bounds the width.
using Support = uint16_t;
constexpr size_t kMostTabulatedWires = 12;

// A CX copies Z from its target to its control, and X the other way.
constexpr Support zAfterCx(Support z, size_t control, size_t target) { return z ^ (z >> target & 1) << control; }
constexpr Support xAfterCx(Support x, size_t control, size_t target) { return x ^ (x >> control & 1) << target; }

class Distances {
 public:
  // Stands for any greater distance too, and for a string that one-way edges never bring there.
  static constexpr uint8_t kFar = 63;

  Distances(const Context& context, bool isX);

  // Both are indexed by the string's support. The empty string is at distance 0.
  const uint8_t* toWire(size_t wire) const { return toWire_[wire].data(); }
  const uint8_t* toAnyWire() const { return toAnyWire_.data(); }

 private:
  std::vector<std::vector<uint8_t>> toWire_;
  std::vector<uint8_t> toAnyWire_;
};

}  // namespace kernels::wide
