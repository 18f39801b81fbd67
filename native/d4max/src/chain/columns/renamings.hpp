// Renaming the sites, and conjugating, may leave both the list of factors and the starting state as they are. A state
// and its renamed copies then have the same least depth and cost, and one of them stands for all.
#pragma once

#include <array>

#include "chain/columns/goal.hpp"

namespace d4max::chain::columns {

struct Renaming {
  void apply(const Image& in, Image& out) const;

  std::vector<uint32_t> sourceRows, factorMap;
  bool conjugates = false;
  std::array<uint8_t, Shape::kMaxSites> newSites{};
};

// A group, with the identity first.
using Renamings = std::vector<Renaming>;

Renamings onlyIdentity(const Goal& goal);
// Only the identity, unless the goal has a single column.
Renamings findRenamings(const Goal& goal);
// Whether some renaming takes `a` to `b`, by their entries.
bool areCopies(const Goal& goal, const Renamings& renamings, const Image& a, const Image& b, Image& spare);

}  // namespace d4max::chain::columns
