// The general engine against brute force, on seeded random formulas.
#include <numeric>

#include "brute_force.hpp"
#include "check.hpp"
#include "general/elimination.hpp"
#include "support/hash.hpp"

using namespace d4max;
using namespace d4max::test;

namespace {

Formula randomFormula(Random& random, bool isComplex, bool onlySums) {
  Formula formula(1 + int(random.next() % 11));
  formula.hasComplexWeights = isComplex;
  for (int variable = 1; variable <= formula.variables; variable++) {
    formula.roles[variable] = onlySums ? Role::kSummed : Role(random.next() % 3);
    for (int literal : {variable, -variable}) {
      // Quarters, so that weights vanish and counts cancel.
      auto part = [&] { return std::round(6 * random.signedUnit()) / 4; };
      if (random.next() % 3) formula.weights[literalIndex(literal)] = {part(), isComplex ? part() : 0};
    }
  }
  for (size_t count = random.next() % (3 * formula.variables); count--;) {
    std::set<int> variables;
    for (size_t size = 2 + random.next() % 3; size--;) variables.insert(1 + int(random.next() % formula.variables));
    std::vector<int> clause;
    for (int variable : variables) clause.push_back(random.next() % 2 ? variable : -variable);
    formula.clauses.add(clause);
  }
  return formula;
}

// False if the formula has no model.
bool checkMaximum(uint64_t seed) {
  Random random(seed);
  Query query;
  query.modulus = seed % 2;
  const Formula formula = randomFormula(random, query.modulus, seed % 10 < 2);
  const auto counts = countByBruteForce(formula);
  const std::string mode = query.modulus ? "--complex=1" : "--complex=0";
  const Answer answer = solve(formula, {mode});
  CHECK((answer.status == Status::kNoModel) == counts.empty(), seed);
  if (counts.empty()) return false;

  long double best = -1e300;
  for (const auto& [choice, count] : counts) best = std::max(best, query.score(count));
  CHECK(answer.status == Status::kMaximum && isNear(query.score(answer.value), best), seed);
  CHECK(isNear(counts.at(maskOf(answer.trueVariables)), answer.value), seed);

  const long double threshold = std::abs(best + random.signedUnit());
  const Answer early = solve(formula, {mode, "--threshold", std::to_string(threshold)});
  CHECK((early.status == Status::kReached) == (best >= threshold), seed);
  CHECK(query.score(early.value) >= std::min(best, threshold) - 1e-5, seed);
  CHECK(isNear(counts.at(maskOf(early.trueVariables)), early.value), seed);
  return true;
}

// Small formulas never take this path on their own.
void checkElimination(uint64_t seed) {
  Random random(seed);
  Formula formula = randomFormula(random, true, true);
  std::vector<int> all(formula.variables);
  std::iota(all.begin(), all.end(), 1);
  formula.clauses.add(all);
  const Budget budget;
  const auto order = general::findEliminationOrder(formula.clauses, formula.variables, {1}, 20, budget);
  Value found[2];
  general::eliminate(formula, formula.clauses, *order, {1}, 1, budget, [&](uint64_t bit, Value v) { found[bit] = v; });
  formula.roles[1] = Role::kMaximised;
  auto counts = countByBruteForce(formula);
  CHECK(isNear(counts[0], found[0]) && isNear(counts[2], found[1]), seed);
}

}  // namespace

int main() {
  int withoutModel = 0;
  for (uint64_t seed = 0; seed < 4000; seed++) withoutModel += !checkMaximum(seed);
  CHECK(withoutModel > 20, withoutModel);
  for (uint64_t seed = 0; seed < 500; seed++) checkElimination(seed);
}
