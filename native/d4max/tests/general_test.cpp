// The general engine against brute force, on seeded random formulas.
#include <numeric>

#include "brute_force.hpp"
#include "check.hpp"
#include "general/block_search.hpp"
#include "general/elimination.hpp"
#include "support/hash.hpp"

using namespace d4max;
using namespace d4max::test;

namespace {

// Quarters, so that weights vanish and counts cancel.
Value randomWeight(Random& random, bool isComplex) {
  auto part = [&] { return std::round(6 * random.signedUnit()) / 4; };
  return {part(), isComplex ? part() : 0};
}

Formula randomFormula(Random& random, bool isComplex, bool onlySums) {
  Formula formula(1 + int(random.next() % 11));
  formula.hasComplexWeights = isComplex;
  for (int variable = 1; variable <= formula.variables; variable++) {
    formula.roles[variable] = onlySums ? Role::kSummed : Role(random.next() % 3);
    for (int literal : {variable, -variable}) {
      if (random.next() % 3) formula.weights[literalIndex(literal)] = randomWeight(random, isComplex);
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

// A ring of groups, each with two maximised variables, a summed one and a fourth, and with clauses into the next.
Formula randomRing(Random& random, bool isComplex) {
  const int groups = 2 + int(random.next() % 3);
  Formula formula(4 * groups);
  formula.hasComplexWeights = isComplex;
  auto either = [&](int variable) { return random.next() % 2 ? variable : -variable; };
  auto add = [&](const std::vector<int>& variables) {
    std::vector<int> clause;
    for (int variable : variables) clause.push_back(either(variable));
    formula.clauses.add(clause);
  };
  for (int group = 0; group < groups; group++) {
    const int first = 4 * group + 1, second = first + 1, link = first + 2, inner = first + 3;
    const int next = 4 * ((group + 1) % groups) + 1, nextLink = next + 2;
    formula.roles[first] = formula.roles[second] = Role::kMaximised;
    formula.roles[link] = Role::kSummed;
    formula.roles[inner] = random.next() % 3 ? Role::kSummed : Role::kProjected;
    add({first, link, inner});
    add({second, inner, nextLink});
    const std::vector<std::vector<int>> optional = {{first, link},  {second, link, nextLink}, {first, inner},
                                                    {first, next},  {link, nextLink},         {first, second, inner},
                                                    {second, next}, {inner, link, nextLink},  {second, nextLink}};
    for (size_t count = random.next() % 5; count--;) add(optional[random.next() % optional.size()]);
  }
  for (Value& weight : formula.weights) weight = randomWeight(random, isComplex);
  return formula;
}

// Small formulas never take this path on their own either. False if this one has no blocks.
bool checkBlocks(uint64_t seed) {
  Random random(seed);
  Query query;
  query.modulus = seed % 2;
  const Formula formula = randomRing(random, query.modulus);
  const Budget budget;
  const auto blocks = general::findBlocks(formula, budget);
  if (!blocks) return false;
  auto search = [&](Value outside) {
    general::BlockSearch search(formula, *blocks, query, outside, budget);
    for (double turn = 1; !search.advance(turn);) turn++;  // short turns interrupt it everywhere
    return search.outcome();
  };
  const auto counts = countByBruteForce(formula);
  const general::Outcome outcome = search(1);
  CHECK(outcome.has_value() != counts.empty(), seed);
  if (!outcome) return true;
  const long double least = query.score(outcome->least.value), most = query.score(outcome->most.value);
  for (const auto& [choice, count] : counts) {
    CHECK(query.score(count) > least - 1e-12 && query.score(count) < most + 1e-12, seed);
  }
  query.threshold = std::abs(most * random.signedUnit());
  const Value outside = seed % 4 < 2 ? 1 : -1;
  const general::Outcome early = search(outside);
  CHECK(reachesThreshold(early, outside, query) == reachesThreshold(outcome, outside, query), seed);
  for (const auto& witness : {outcome->least, outcome->most, early->least, early->most}) {
    CHECK(isNear(counts.at(maskOf(witness.trueVariables)), witness.value), seed);
  }
  return true;
}

// A chain of layers, each of which flips a summed bit or else may clear it, as its maximised variable says. The two
// ends are tied by a clause, and a unit clause and a second component give the chain's variables other numbers.
Formula chainOfLayers(int layers) {
  Random random(1);
  Formula formula(4 + 2 * layers);
  std::ranges::fill(formula.roles, Role::kSummed);
  formula.roles[1] = formula.roles[2] = Role::kMaximised;
  formula.clauses.add(std::vector{1});
  formula.clauses.add(std::vector{2, 3});
  formula.clauses.add(std::vector{4, formula.variables});
  for (int before = 4; before < formula.variables; before += 2) {
    const int selector = before + 1, after = before + 2;
    formula.roles[selector] = Role::kMaximised;
    formula.clauses.add(std::vector{-selector, before, after});
    formula.clauses.add(std::vector{-selector, -before, -after});
    formula.clauses.add(std::vector{selector, before, -after});
  }
  for (Value& weight : formula.weights) weight = 1.5 * random.signedUnit();
  return formula;
}

void checkTurnsAndLimits() {
  const Formula formula = chainOfLayers(9);
  const auto counts = countByBruteForce(formula);
  const Answer answer = solve(formula, {"--engine=general"});
  CHECK(isNear(counts.at(maskOf(answer.trueVariables)), answer.value), "");
  for (const auto& [choice, count] : counts) CHECK(count.real() <= answer.value.real() + 1e-15, choice);

  const Formula endless = chainOfLayers(60);
  CHECK(solve(endless, {"--engine=general", "--work=10000"}).limit == "work", "");
  CHECK(solve(endless, {"--engine=general", "--timeout=0.05", "--memory=16"}).limit == "time", "");
}

}  // namespace

int main() {
  int withoutModel = 0;
  for (uint64_t seed = 0; seed < 4000; seed++) withoutModel += !checkMaximum(seed);
  CHECK(withoutModel > 20, withoutModel);
  for (uint64_t seed = 0; seed < 500; seed++) checkElimination(seed);
  int withBlocks = 0;
  for (uint64_t seed = 0; seed < 600; seed++) withBlocks += checkBlocks(seed);
  CHECK(withBlocks > 400, withBlocks);
  checkTurnsAndLimits();
}
