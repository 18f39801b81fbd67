// Tabulates a formula in which a few variables define all others. Unit propagation alone then completes each
// assignment of the few, and its count is the product of the weights, with no components and no cache to set up.
#pragma once

#include "general/counter.hpp"

namespace d4max::general {

// As tabulate(). False, with nothing visited, if that takes long or propagation leaves a variable open.
bool tabulateByPropagation(const Formula& formula, const std::vector<int>& variables, const Budget& budget,
                           const TableVisitor& visit);

}  // namespace d4max::general
