#include "general/engine.hpp"

#include <algorithm>
#include <bit>

#include "general/elimination.hpp"
#include "general/maximiser.hpp"

namespace d4max::general {
namespace {

// What is left of a formula after unit propagation, with the factor from the variables that dropped out.
struct Remainder {
  ClauseList clauses;
  Value scale = 1;
};

// Empty where elimination does not apply: it cannot project.
std::optional<Remainder> propagateUnits(const Formula& formula, const std::vector<int>& kept) {
  const Propagator propagator(formula);
  if (!propagator.isConsistent()) return {};
  Remainder remainder;
  std::vector<bool> mentioned(formula.variables + 1);
  for (int variable : kept) {
    mentioned[variable] = true;
    if (const int literal = variable * propagator.valueOf(variable)) remainder.clauses.add({&literal, 1});
  }
  std::vector<int> open;
  for (size_t i = 0; i < formula.clauses.size(); i++) {
    const Clause clause = formula.clauses[i];
    if (std::any_of(clause.begin(), clause.end(), [&](int literal) { return propagator.valueOf(literal) > 0; }))
      continue;
    open.clear();
    for (int literal : clause) {
      if (propagator.valueOf(literal)) continue;
      if (formula.roles[std::abs(literal)] != Role::kSummed) return {};
      mentioned[std::abs(literal)] = true;
      open.push_back(literal);
    }
    remainder.clauses.add(open);
  }
  for (int variable = 1; variable <= formula.variables; variable++) {
    if (mentioned[variable] || formula.roles[variable] != Role::kSummed) continue;
    const int literal = variable * propagator.valueOf(variable);
    remainder.scale *= literal ? formula.weight(literal) : formula.weight(variable) + formula.weight(-variable);
  }
  return remainder;
}

bool tabulateByBranching(const Formula& formula, const std::vector<int>& variables, const Budget& budget,
                         double allowance, const TableVisitor& visit) {
  Buffer<std::pair<uint64_t, Value>> rows;
  try {
    Counter(formula, budget, allowance).tabulate(variables, [&](uint64_t bits, Value count) {
      rows.emplace_back(bits, count);
    });
  } catch (const AllowanceSpent&) {
    return false;
  }
  for (const auto& [bits, count] : rows) visit(bits, count);
  return true;
}

bool hasModel(const Formula& formula, const Budget& budget) {
  Formula projected = formula;
  std::fill(projected.roles.begin(), projected.roles.end(), Role::kProjected);
  bool found = false;
  Counter(projected, budget).tabulate({}, [&](uint64_t, Value) { found = true; });
  return found;
}

}  // namespace

// Branching exploits zeros and elimination narrowness, and nothing tells in advance which counts for more. So
// branching gets about the time that planning an elimination takes, and then about the time of the elimination.
void tabulate(const Formula& formula, const std::vector<int>& variables, const Budget& budget,
              const TableVisitor& visit) {
  const double planningCost = 100.0 * double(formula.clauses.size());
  if (tabulateByBranching(formula, variables, budget, planningCost, visit)) return;
  const size_t maxWidth = std::bit_width(memory::limit() / 128 + 1) - 1;
  const auto remainder = variables.size() <= maxWidth ? propagateUnits(formula, variables) : std::nullopt;
  const auto order = remainder
                         ? findEliminationOrder(remainder->clauses, formula.variables, variables, maxWidth, budget)
                         : std::nullopt;
  const double allowance = order ? order->entries / 4 : std::numeric_limits<double>::infinity();
  if (allowance > planningCost && tabulateByBranching(formula, variables, budget, allowance, visit)) return;
  eliminate(formula, remainder->clauses, *order, variables, remainder->scale, budget, visit);
}

void solve(const Formula& formula, const Query& query, const Budget& budget, Answer& answer) {
  std::optional<Witness> best;
  if (std::find(formula.roles.begin(), formula.roles.end(), Role::kMaximised) != formula.roles.end()) {
    best = maximise(formula, query, budget);
  } else {
    tabulate(formula, {}, budget, [&](uint64_t, Value count) { best = {count, {}}; });
    if (!best && hasModel(formula, budget)) best = {0, {}};
  }
  if (!best) {
    answer.status = Status::kNoModel;
    return;
  }
  answer.status = query.isReachedBy(best->value) ? Status::kReached : Status::kMaximum;
  answer.value = best->value;
  answer.trueVariables = std::move(best->trueVariables);
}

}  // namespace d4max::general
