// Finds the few children of two last levels that may meet, without storing the rest. One side's hashes mark cells
// of a grid in a Bloom filter, and the other side keeps what lies near a marked cell. The first round sees only the
// stems of the last layers, since a diagonal ending changes no plain hash. The second round adds the endings to
// what is left, and takes turned hashes. A filter may pass too much, but never turns a near pair away.
#pragma once

#include "chain/columns/images.hpp"

namespace d4max::chain::columns {

struct Survivors {
  Buffer<Node> forwards, backwards;
};

// Holds every pair of children within the infidelity, up to a renaming of the forward one.
Survivors sieveChildren(const Images& forwards, const Images& backwards, double infidelity, WorkMeter& meter);

}  // namespace d4max::chain::columns
