// Bucket elimination (Dechter): sums out one variable at a time, from dense tables. It takes nanoseconds for each
// entry where DPLL takes microseconds for each node, so it wins wherever the formula is narrow.
#pragma once

#include "general/counter.hpp"
#include "general/elimination_order.hpp"

namespace d4max::general {

// Visits each assignment of `kept` whose count over the variables of `order` is not zero, times `scale`.
// The weights of `kept` are included, and every variable of the clauses is in one list or the other.
void eliminate(const Formula& formula, const ClauseList& clauses, const EliminationOrder& order,
               const std::vector<int>& kept, Value scale, const Budget& budget, const TableVisitor& visit);

}  // namespace d4max::general
