// Proposes each sequence that is a forward half and then a backward half undone, where the two images are near. One
// list goes into a tree of projections or a scan, whichever a sample shows to be quicker, and the other asks it.
#pragma once

#include "chain/columns/incumbent.hpp"

namespace d4max::chain::columns {

struct Halves {
  const Images& side;
  std::span<const Node> nodes;
};

// Each forward half stands for its renamed copies too. Gives the part of the work that grows with the number of pairs.
double join(const Goal& goal, Halves forwards, Halves backwards, int depth, Incumbent& incumbent, WorkMeter& meter);

}  // namespace d4max::chain::columns
