#include "general/definitions.hpp"

#include "general/propagator.hpp"
#include "support/memory.hpp"

namespace d4max::general {
namespace {

// A small table may take any number of assignments, and a larger one a few for each variable and row.
constexpr size_t kFewVariables = 8, kFewClauses = 10'000, kAssignmentsEach = 32, kMaxRows = 1 << 19;
// A dense matrix on six qubits takes thousands for each row, which is still far quicker than the general count.
constexpr size_t kFreeAssignments = 1 << 25;

struct Enumerator {
  // `weight` covers the trail up to `weighed`.
  bool visit(size_t at, uint64_t bits, Value weight, size_t weighed) {
    const std::vector<int>& trail = propagator.trail();
    if (!isSmall) budget.checkTime();
    assignments += trail.size() - weighed;
    const size_t earned = kAssignmentsEach * (formula.variables + std::min(rows.size(), kMaxRows));
    if (!isSmall && assignments > kFreeAssignments + earned) return false;
    for (; weighed < trail.size(); weighed++) {
      if (isWeighted[literalIndex(trail[weighed])]) weight *= formula.weight(trail[weighed]);
    }
    if (at == variables.size()) {
      rows.emplace_back(bits, weight);
      return trail.size() == size_t(formula.variables);
    }
    for (int literal : {variables[at], -variables[at]}) {
      const int value = propagator.valueOf(literal);
      const bool holds = value ? value > 0 : propagator.assume(literal);
      if (holds && !visit(at + 1, bits | uint64_t(literal > 0) << at, weight, weighed)) return false;
      propagator.undo(weighed);
    }
    return true;
  }

  const Formula& formula;
  const std::vector<int>& variables;
  const Budget& budget;
  Propagator propagator{formula};
  std::vector<char> isWeighted = std::vector<char>(formula.weights.size());
  Buffer<std::pair<uint64_t, Value>> rows = {};
  bool isSmall = variables.size() <= kFewVariables && formula.clauses.size() <= kFewClauses;
  size_t assignments = 0;
};

}  // namespace

bool tabulateByPropagation(const Formula& formula, const std::vector<int>& variables, const Budget& budget,
                           const TableVisitor& visit) {
  Enumerator enumerator{formula, variables, budget};
  if (!enumerator.propagator.isConsistent()) return true;
  for (int variable = 1; variable <= formula.variables; variable++) {
    if (formula.roles[variable] != Role::kSummed) continue;
    for (int literal : {variable, -variable}) {
      enumerator.isWeighted[literalIndex(literal)] = formula.weight(literal) != Value(1);
    }
  }
  if (!enumerator.visit(0, 0, 1, 0)) return false;
  for (const auto& [bits, count] : enumerator.rows) visit(bits, count);
  return true;
}

}  // namespace d4max::general
