// Finds the children of two frontiers whose hashes meet. The smaller side's hashes fill a Bloom filter, the larger side
// is streamed past it, and the smaller side is streamed again to find the partners of the few that got through.
#pragma once

#include "chain/frontier.hpp"

namespace d4max::chain {

// In order, and without repeats.
struct Matches {
  Buffer<Child> outer, inner;
};

// Holds at least the pairs whose vectors are within `distance`. Empty if more than `most` hashes get through a filter.
std::optional<Matches> matchCells(const Frontier& outer, const Frontier& inner, double distance, size_t most,
                                  const Budget& budget);

}  // namespace d4max::chain
