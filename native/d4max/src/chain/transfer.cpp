#include "chain/transfer.hpp"

#include <algorithm>

#include "general/definitions.hpp"
#include "general/engine.hpp"

namespace d4max::chain {
namespace {

// A selector's clauses are few and small, so plain backtracking beats the general engine's set-up.
struct Backtracker {
  // Past so many models the count is given up.
  static constexpr size_t kMaxSteps = 50'000'000;

  bool allHold(const std::vector<int>& clauses) {
    bool holds = false;
    for (int literal : clauses) {
      if (!literal && !holds) return false;
      steps += !literal;
      holds = literal && (holds | (values[std::abs(literal) - 1] == (literal > 0)));
    }
    return true;
  }

  void visit(size_t at, size_t index, Complex weight) {
    if (at == variables.size()) {
      counts[index] += weight;
      steps++;
    }
    if (at == variables.size() || steps > kMaxSteps) return;
    for (bool value : {false, true}) {
      values[at] = value;
      if (!allHold(closedAt[at])) continue;
      if (at < cutSize) {
        visit(at + 1, index | size_t(value) << at, weight);
      } else {
        visit(at + 1, index, weight * Complex(formula.weight(value ? variables[at] : -variables[at])));
      }
    }
  }

  const Formula& formula;
  std::vector<int> variables;
  size_t cutSize;
  std::vector<std::vector<int>> closedAt{variables.size()};  // clauses by their last variable, each ending in 0
  std::vector<char> values = std::vector<char>(variables.size());
  std::vector<Complex> counts = std::vector<Complex>(size_t(1) << cutSize);
  size_t steps = 0;
};

}  // namespace

std::optional<std::vector<Complex>> countGuarded(const Formula& formula, const Layout& layout, int selector,
                                                 const std::vector<int>& cut, const std::vector<int>& inner) {
  if (cut.size() > 16 || inner.size() > 5000) return {};
  std::vector<int> variables = cut;
  variables.insert(variables.end(), inner.begin(), inner.end());
  Backtracker search{formula, variables, cut.size()};
  std::vector<int> clause;
  for (size_t i : layout.guarded[selector]) {
    clause.clear();
    int last = 0;
    for (int literal : formula.clauses[i]) {
      if (literal == -selector) continue;
      const auto at = std::find(variables.begin(), variables.end(), std::abs(literal));
      if (at == variables.end()) return {};
      const int number = int(at - variables.begin()) + 1;
      clause.push_back(literal > 0 ? number : -number);
      last = std::max(last, number);
    }
    clause.push_back(0);
    search.closedAt[last - 1].insert(search.closedAt[last - 1].end(), clause.begin(), clause.end());
  }
  search.visit(0, 0, 1);
  if (search.steps > Backtracker::kMaxSteps) return {};
  return std::move(search.counts);
}

void FixedPart::addVariable(const Formula& source, int variable) {
  renamed_[variable] = ++added_;
  formula_.roles[added_] = source.roles[variable];
  for (int sign : {1, -1}) formula_.weights[literalIndex(sign * added_)] = source.weight(sign * variable);
}

void FixedPart::addClause(Clause clause) {
  clause_.clear();
  for (int literal : clause) clause_.push_back(literal > 0 ? renamed_[literal] : -renamed_[-literal]);
  formula_.clauses.add(clause_);
}

Buffer<FixedEntry> FixedPart::count(const std::vector<int>& entering, const std::vector<int>& leaving,
                                    const Budget& budget) const {
  std::vector<int> cut;
  for (const auto* side : {&entering, &leaving}) {
    for (int variable : *side) cut.push_back(renamed_[variable]);
  }
  Buffer<FixedEntry> entries;
  const general::TableVisitor add = [&](uint64_t bits, Value value) {
    entries.push_back(
        {uint32_t(bits & ((1u << entering.size()) - 1)), uint32_t(bits >> entering.size()), Complex(value)});
  };
  if (!general::tabulateByPropagation(formula_, cut, budget, add)) general::tabulate(formula_, cut, budget, add);
  return entries;
}

Buffer<FixedEntry> countFixed(const Formula& formula, const Layout& layout, const std::vector<int>& entering,
                              const std::vector<int>& leaving, const Budget& budget) {
  std::vector<int> variables;
  for (int variable = 1; variable <= formula.variables; variable++) {
    const auto [first, second] = layout.parts[variable];
    if (!formula.isMaximised(variable) && (first < 0 || second == Layout::kFixed)) variables.push_back(variable);
  }
  FixedPart fixed(formula.variables, variables.size());
  for (int variable : variables) fixed.addVariable(formula, variable);
  for (size_t i : layout.fixedClauses) fixed.addClause(formula.clauses[i]);
  return fixed.count(entering, leaving, budget);
}

}  // namespace d4max::chain
