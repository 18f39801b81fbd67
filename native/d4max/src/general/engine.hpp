// The general engine, for any formula.
#pragma once

#include "general/counter.hpp"
#include "query.hpp"

namespace d4max::general {

void solve(const Formula& formula, const Query& query, const Budget& budget, Answer& answer);

// Visits the assignments of `variables`, which are summed, with their counts. It may skip those that count zero.
// No variable of the formula may be maximised.
void tabulate(const Formula& formula, const std::vector<int>& variables, const Budget& budget,
              const TableVisitor& visit);

}  // namespace d4max::general
