#pragma once

#include <optional>

#include "formula.hpp"
#include "support/budget.hpp"

namespace d4max::general {

struct EliminationOrder {
  std::vector<int> variables;
  double entries = 0;  // of all the tables that it makes
};

// The min-fill heuristic: next comes the variable whose neighbours lack the fewest edges among themselves.
// Orders the variables that the clauses mention, but for `kept`. Empty if a table would pass `maxWidth` variables.
std::optional<EliminationOrder> findEliminationOrder(const ClauseList& clauses, int variables,
                                                     const std::vector<int>& kept, size_t maxWidth,
                                                     const Budget& budget);

}  // namespace d4max::general
