#include "general/components.hpp"

#include <algorithm>
#include <numeric>

#include "support/hash.hpp"

namespace d4max::general {

ComponentStack::ComponentStack(const Formula& formula, const Propagator& propagator)
    : formula_(formula),
      propagator_(propagator),
      variables_(formula.variables),
      clauses_(formula.clauses.size()),
      literalHashes_(2 * size_t(formula.variables) + 1),
      link_(formula.variables + 1),
      partOf_(link_.size()),
      occurrences_(link_.size()),
      unassigned_(link_.size()) {
  std::iota(variables_.begin(), variables_.end(), 1);
  std::iota(clauses_.begin(), clauses_.end(), 0);
  whole_.variablesEnd = variables_.size();
  whole_.clausesEnd = clauses_.size();
  Random random(1);
  for (uint64_t& hash : literalHashes_) hash = random.next();
}

int ComponentStack::root(int variable) {
  while (link_[variable] != variable) variable = link_[variable] = link_[link_[variable]];
  return variable;
}

void ComponentStack::split(const Component& parent) {
  bool anyUnassigned = false;
  for (size_t i = parent.variablesBegin; i < parent.variablesEnd; i++) {
    const int variable = variables_[i];
    link_[variable] = variable;
    partOf_[variable] = -1;
    occurrences_[variable] = 0;
    anyUnassigned |= !propagator_.valueOf(variable);
  }
  if (!anyUnassigned) return;

  open_.clear();
  clausesVisited_ += parent.clausesEnd - parent.clausesBegin;
  // This loop is most of the engine's time. Pointers in locals are not loaded again after each store.
  const int8_t* const values = propagator_.values();
  const uint64_t* const hashes = literalHashes_.data() + formula_.variables;
  int *const unassigned = unassigned_.data(), *const link = link_.data(), *const occurrences = occurrences_.data();
  for (uint32_t index : std::span(clauses_.data() + parent.clausesBegin, parent.clausesEnd - parent.clausesBegin)) {
    size_t count = 0;
    bool satisfied = false;
    for (int literal : formula_.clauses[index]) {
      satisfied |= values[literal] > 0;
      unassigned[count] = literal;
      count += values[literal] == 0;
    }
    if (satisfied) continue;
    const int first = root(std::abs(unassigned[0]));
    uint64_t hash = 0;
    for (int literal : std::span(unassigned, count)) {
      const int variable = std::abs(literal);
      hash += hashes[literal];
      occurrences[variable] = 1;
      if (link[variable] == first) continue;
      // The lower root wins, so that the links of one large part settle early.
      const int a = root(variable), b = root(first);
      link[variable] = link[a] = link[b] = std::min(a, b);
    }
    open_.push_back({index, first, hash});
  }

  // The first round counts each part's members in its End fields, and the second files them.
  const size_t firstPart = parts.size();
  for (size_t i = parent.variablesBegin; i < parent.variablesEnd; i++) {
    const int variable = variables_[i];
    if (!occurrences_[variable]) {
      if (!propagator_.valueOf(variable)) freeVariables.push_back(variable);
      continue;
    }
    int& index = partOf_[root(variable)];
    if (index < 0) {
      index = int(parts.size());
      parts.emplace_back().branchVariable = variable;
    }
    Component& part = parts[partOf_[variable] = index];
    part.variablesEnd++;
    if (formula_.roles[variable] < formula_.roles[part.branchVariable]) part.branchVariable = variable;
  }
  for (const OpenClause& clause : open_) {
    Component& part = parts[partOf_[clause.variable]];
    const uint64_t hash = mix(clause.hash);
    part.clausesEnd++;
    part.key.first += hash;
    part.key.second += mix(hash);
  }
  for (Component& part : std::span(parts).subspan(firstPart)) {
    part.variablesBegin = variables_.size();
    variables_.resize(variables_.size() + part.variablesEnd);
    part.variablesEnd = part.variablesBegin;
    part.clausesBegin = clauses_.size();
    clauses_.resize(clauses_.size() + part.clausesEnd);
    part.clausesEnd = part.clausesBegin;
  }
  for (size_t i = parent.variablesBegin; i < parent.variablesEnd; i++) {
    const int variable = variables_[i];
    if (occurrences_[variable]) variables_[parts[partOf_[variable]].variablesEnd++] = variable;
  }
  for (const OpenClause& clause : open_) clauses_[parts[partOf_[clause.variable]].clausesEnd++] = clause.index;
}

Component ComponentStack::narrow(const Component& parent) {
  Component rest;
  rest.variablesBegin = variables_.size();
  rest.clausesBegin = clauses_.size();
  for (size_t i = parent.variablesBegin; i < parent.variablesEnd; i++) {
    if (const int variable = variables_[i]; !propagator_.valueOf(variable)) variables_.push_back(variable);
  }
  clausesVisited_ += parent.clausesEnd - parent.clausesBegin;
  for (size_t i = parent.clausesBegin; i < parent.clausesEnd; i++) {
    const uint32_t index = clauses_[i];
    const Clause clause = formula_.clauses[index];
    if (std::none_of(clause.begin(), clause.end(), [&](int literal) { return propagator_.valueOf(literal) > 0; })) {
      clauses_.push_back(index);
    }
  }
  rest.variablesEnd = variables_.size();
  rest.clausesEnd = clauses_.size();
  return rest;
}

Extract ComponentStack::extract(const Component& component) const {
  // A component lists its variables in ascending order.
  const auto variables = std::span(variables_).first(component.variablesEnd).subspan(component.variablesBegin);
  Extract part{Formula(int(variables.size())), {0}};
  for (int variable : variables) {
    const int number = int(part.originals.size());
    part.originals.push_back(variable);
    part.formula.roles[number] = formula_.roles[variable];
    for (int sign : {1, -1}) part.formula.weights[literalIndex(sign * number)] = formula_.weight(sign * variable);
  }
  std::vector<int> clause;
  for (size_t i = component.clausesBegin; i < component.clausesEnd; i++) {
    clause.clear();
    for (int literal : formula_.clauses[clauses_[i]]) {
      if (propagator_.valueOf(literal)) continue;
      const int number = 1 + int(std::ranges::lower_bound(variables, std::abs(literal)) - variables.begin());
      clause.push_back(literal > 0 ? number : -number);
    }
    part.formula.clauses.add(clause);
  }
  return part;
}

void ComponentStack::popTo(const Mark& mark) {
  parts.resize(mark.components);
  variables_.resize(mark.variables);
  clauses_.resize(mark.clauses);
  freeVariables.resize(mark.freeVariables);
}

}  // namespace d4max::general
