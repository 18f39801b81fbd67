// Cuts a formula into blocks, and lines them up so that few summed variables link the earlier blocks to the later ones:
// a path decomposition. Each maximised or projected variable lies in one block. Clauses on maximised variables alone
// lie in none, since they only remove assignments.
#pragma once

#include <optional>

#include "formula.hpp"
#include "support/budget.hpp"

namespace d4max::general {

// The variables that link two sides each have a slot, a bit of this word.
using Slots = uint32_t;

struct Block {
  static constexpr size_t kMaxMaximised = 64;

  // Numbers the block's variables anew, with the maximised ones first, and sums those too. A variable that an earlier
  // block has weighed has no weight here.
  Formula formula;
  std::vector<int> maximised;  // by their numbers in the whole
  std::vector<int> links;      // the variables of `formula` that other blocks have too
  // For each link, its slot before and after this block, or 0 if that side lacks it.
  std::vector<Slots> slotsBefore, slotsAfter;
};

// Every variable must be in a clause. Empty if the path is too wide, or if no two blocks have maximised variables.
std::optional<std::vector<Block>> findBlocks(const Formula& formula, const Budget& budget);

}  // namespace d4max::general
