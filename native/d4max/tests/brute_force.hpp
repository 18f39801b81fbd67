#pragma once

#include <algorithm>
#include <map>
#include <set>

#include "query.hpp"

namespace d4max::test {

inline uint32_t maskOf(const std::vector<int>& variables) {
  uint32_t mask = 0;
  for (int variable : variables) mask |= 1u << variable;
  return mask;
}

// The count for each assignment of the maximised variables that has a model. Bit v of a mask is variable v.
inline std::map<uint32_t, Value> countByBruteForce(const Formula& formula) {
  uint32_t maximised = 0, visible = 0;
  for (int variable = 1; variable <= formula.variables; variable++) {
    maximised |= uint32_t(formula.isMaximised(variable)) << variable;
    visible |= uint32_t(formula.roles[variable] != Role::kProjected) << variable;
  }
  std::set<uint32_t> models;
  for (uint32_t bits = 0; bits < 2u << formula.variables; bits += 2) {
    auto isTrue = [&](int literal) { return bool(bits >> std::abs(literal) & 1) == (literal > 0); };
    size_t i = 0;
    while (i < formula.clauses.size() && std::ranges::any_of(formula.clauses[i], isTrue)) i++;
    if (i == formula.clauses.size()) models.insert(bits & visible);
  }
  std::map<uint32_t, Value> counts;
  for (uint32_t model : models) {
    Value product = 1;
    for (int variable = 1; variable <= formula.variables; variable++) {
      if (visible >> variable & 1) product *= formula.weight(model >> variable & 1 ? variable : -variable);
    }
    counts[model & maximised] += product;
  }
  return counts;
}

}  // namespace d4max::test
