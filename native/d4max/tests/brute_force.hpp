#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "query.hpp"

namespace d4max::test {

inline uint32_t maskOf(const std::vector<int>& variables) {
  uint32_t mask = 0;
  for (int variable : variables) mask |= 1u << variable;
  return mask;
}

// Tries both values of each variable in turn, and turns back at a false clause. Bit v of a mask is variable v.
struct ModelLister {
  static constexpr int kMaxVariables = 31;

  ModelLister(const Formula& formula, size_t maxSteps) : formula(formula), stepsLeft(maxSteps) {
    for (size_t i = 0; i < formula.clauses.size(); i++) {
      int last = 0;
      for (int literal : formula.clauses[i]) last = std::max(last, std::abs(literal));
      endingAt[last].push_back(i);
    }
  }

  // `bits` has the values up to `variable`. False if the steps run out.
  bool list(int variable, uint32_t bits) {
    if (stepsLeft == 0) return false;
    stepsLeft--;
    auto isTrue = [&](int literal) { return bool(bits >> std::abs(literal) & 1) == (literal > 0); };
    for (size_t i : endingAt[variable]) {
      if (std::ranges::none_of(formula.clauses[i], isTrue)) return true;
    }
    if (variable < formula.variables) return list(variable + 1, bits) && list(variable + 1, bits | 2u << variable);
    models.push_back(bits);
    return true;
  }

  const Formula& formula;
  size_t stepsLeft;
  std::array<std::vector<size_t>, kMaxVariables + 1> endingAt;  // clauses by their last variable
  std::vector<uint32_t> models;
};

inline bool suitsBruteForce(const Formula& formula) {
  return formula.variables <= ModelLister::kMaxVariables && ModelLister(formula, 20'000).list(0, 0);
}

// The count for each assignment of the maximised variables that has a model.
inline std::map<uint32_t, Value> countByBruteForce(const Formula& formula) {
  uint32_t maximised = 0, visible = 0;
  for (int variable = 1; variable <= formula.variables; variable++) {
    maximised |= uint32_t(formula.isMaximised(variable)) << variable;
    visible |= uint32_t(formula.roles[variable] != Role::kProjected) << variable;
  }
  ModelLister lister(formula, SIZE_MAX);
  lister.list(0, 0);
  std::set<uint32_t> models;
  for (uint32_t bits : lister.models) models.insert(bits & visible);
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
