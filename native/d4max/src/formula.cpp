#include "formula.hpp"

#include <algorithm>

namespace d4max {

Formula joined(const Formula& first, const Formula& rest) {
  Formula whole = rest;
  std::ranges::copy(first.roles, whole.roles.begin());
  std::ranges::copy(first.weights, whole.weights.begin());
  std::ranges::copy(first.costs, whole.costs.begin());
  whole.hasComplexWeights |= first.hasComplexWeights;
  whole.clauses = first.clauses;
  for (size_t i = 0; i < rest.clauses.size(); i++) whole.clauses.add(rest.clauses[i]);
  return whole;
}

}  // namespace d4max
