#include "chain/kept_layers.hpp"

#include <algorithm>

namespace d4max::chain {
namespace {

bool isSelectorUnit(const Formula& first, Clause clause) {
  return clause.size() == 1 && std::abs(clause[0]) <= first.variables && first.isMaximised(clause[0]);
}

std::vector<int> contactsOf(const Formula& first, const Formula& rest) {
  std::vector<char> isMentioned(rest.variables + 1);
  for (size_t i = 0; i < rest.clauses.size(); i++) {
    if (isSelectorUnit(first, rest.clauses[i])) continue;
    for (int literal : rest.clauses[i]) isMentioned[std::abs(literal)] = true;
  }
  std::vector<int> contacts;
  for (int variable = 1; variable <= first.variables; variable++) {
    if (isMentioned[variable]) contacts.push_back(variable);
  }
  return contacts;
}

std::optional<Shape> readFirstPart(const Formula& first, const Formula& rest, const Budget& budget) {
  Formula fixed = rest;
  fixed.clauses = {};
  for (size_t i = 0; i < rest.clauses.size(); i++) {
    if (!isSelectorUnit(first, rest.clauses[i])) fixed.clauses.add(rest.clauses[i]);
  }
  const Formula whole = joined(first, fixed);
  const auto layout = findLayout(whole);
  if (!layout || layout->fixedClauses.size() != fixed.clauses.size()) return {};
  if (!layout->fixedClauses.empty() && layout->fixedClauses[0] < first.clauses.size()) return {};
  for (int variable = 1; variable <= first.variables; variable++) {
    if (!first.isMaximised(variable) && layout->parts[variable].first < 0) return {};
  }
  return readLayers(whole, *layout, budget);
}

}  // namespace

const Shape* KeptLayers::closeWith(const Formula& first, const Formula& rest, const Budget& budget) {
  if (std::ranges::find(rest.roles, Role::kMaximised) != rest.roles.end()) return nullptr;
  if (auto contacts = contactsOf(first, rest); contacts != contacts_) {
    shape_ = readFirstPart(first, rest, budget);
    contacts_ = std::move(contacts);
  }
  if (!shape_) return nullptr;
  FixedPart fixed(rest.variables, contacts_->size() + rest.variables - first.variables);
  for (int variable : *contacts_) fixed.addVariable(first, variable);
  for (int variable = first.variables + 1; variable <= rest.variables; variable++) fixed.addVariable(rest, variable);
  shape_->laterUnits.clear();
  for (size_t i = 0; i < rest.clauses.size(); i++) {
    if (isSelectorUnit(first, rest.clauses[i])) {
      shape_->laterUnits.push_back(rest.clauses[i][0]);
    } else {
      fixed.addClause(rest.clauses[i]);
    }
  }
  shape_->fixed = fixed.count(shape_->entering, shape_->leaving, budget);
  return &*shape_;
}

void KeptLayers::dropRest() {
  if (shape_) shape_->fixed = Buffer<FixedEntry>();
}

}  // namespace d4max::chain
