// The chain engine against the general one.
#include "check.hpp"
#include "ring.hpp"

using namespace d4max;
using namespace d4max::test;

namespace {

void checkEnginesAgree(const std::vector<Factor>& factors, int sites, int depth, Random& random) {
  Formula formula = Ring(factors, sites, depth, randomUnitary(size_t(1) << sites, random)).formula;
  const Answer chain = solve(formula, {"--engine=chain", "--threads=3"});
  const long double best = std::abs(solve(formula, {"--engine=general"}).value);
  CHECK(isNear(std::abs(chain.value), best), sites << " sites, depth " << depth);

  auto statusAt = [&](long double threshold) {
    return solve(formula, {"--engine=chain", "--decide=1", "--threshold", std::to_string(threshold)}).status;
  };
  CHECK(statusAt(best - 1e-5) == Status::kReached && statusAt(best + 1e-5) == Status::kBelowThreshold, best);

  for (int selector : chain.trueVariables) formula.clauses.add({&selector, 1});
  CHECK(isNear(solve(formula, {"--engine=general"}).value, chain.value), "the selectors have another count");
}

// A rule that forbids the best sequence must not let that sequence through.
void checkRulesAcrossLayers(Random& random) {
  Formula formula = Ring(cliffordT(1), 1, 3, randomUnitary(2, random)).formula;
  for (int round = 0; round < 6; round++) {
    const Answer answer = solve(formula, {});
    CHECK(isNear(std::abs(answer.value), std::abs(solve(formula, {"--engine=general"}).value)), round);
    std::vector<int> rule;
    for (int selector : answer.trueVariables) rule.push_back(-selector);
    formula.clauses.add(rule);
  }
}

void checkOtherShapesGoToTheGeneralEngine(Random& random) {
  auto factors = cliffordT(1);
  factors[0].matrix = 2.0 * factors[0].matrix;
  CHECK(solve(Ring(factors, 1, 2, randomUnitary(2, random)).formula, {}).engine == "general", "not unitary");
}

// Layers that differ in their weights alone must not be taken for those of the formula before.
void checkOneSolverForManyFormulas(Random& random) {
  Solver solver;
  auto factors = cliffordT(1);
  for (int round = 0; round < 12; round++) {
    if (round % 3 == 0) factors[0].matrix = randomUnitary(2, random);
    const Formula formula = Ring(factors, 1, 3, randomUnitary(2, random)).formula;
    const Answer answer = solver.solve(formula, parseOptions({"--cache=", "--engine=chain"}));
    CHECK(isNear(std::abs(answer.value), std::abs(solve(formula, {"--engine=general"}).value)), round);
  }
}

// A solver that holds deep levels takes short cuts, which must lead to the very same sequences.
void checkDeepLevelsChangeNoAnswer(Random& random) {
  const auto factors = cliffordT(2);
  const std::vector<std::string> flags = {"--cache=", "--threshold=3.9999999999999", "--decide=1"};
  Solver seasoned;
  seasoned.solve(Ring(factors, 2, 12, randomUnitary(4, random)).formula, parseOptions(flags));
  int deepSequences = 0;
  for (int round = 0; round < 20; round++) {
    Matrix product = Matrix::identity(4);
    for (int i = 0; i < 16; i++) {
      const Factor& factor = factors[random.next() % factors.size()];
      Matrix wide = factor.matrix;
      if (factor.sites.size() == 1) {
        const size_t site = factor.sites[0];
        wide = Matrix(4);
        for (size_t row = 0; row < 4; row++) {
          for (size_t column : {row, row ^ (1 << site)})
            wide(row, column) = factor.matrix(row >> site & 1, column >> site & 1);
        }
      }
      product = wide * product;
    }
    const Formula formula = Ring(factors, 2, 10, product).formula;
    const Answer fresh = solve(formula, flags), answer = seasoned.solve(formula, parseOptions(flags));
    CHECK(answer.layerBound == fresh.layerBound && answer.trueVariables == fresh.trueVariables, round);
    deepSequences += fresh.status == Status::kReached && fresh.layerBound >= 8;
  }
  CHECK(deepSequences > 0, "no sequence was deep enough for a short cut");
}

void checkLimits(Random& random) {
  const Formula formula = Ring(cliffordT(3), 3, 30, randomUnitary(8, random)).formula;
  for (const std::string limit : {"work", "memory"}) {
    const Answer answer = solve(formula, {"--threshold=8", limit == "work" ? "--work=1e5" : "--memory=4"});
    CHECK(answer.status == Status::kUnknown && answer.limit == limit && answer.layerBound > 3, limit);
  }
  CHECK(solve(formula, {"--threshold=8", "--timeout=0.2"}).limit == "time", "");
}

}  // namespace

int main() {
  Random random(1);
  for (int round = 0; round < 4; round++) {
    for (int depth = 1; depth <= 6; depth++) checkEnginesAgree(cliffordT(1), 1, depth, random);
    for (int depth = 1; depth <= 3; depth++) checkEnginesAgree(cliffordT(2), 2, depth, random);
    checkEnginesAgree(cliffordT(3), 3, 1, random);
    auto lopsided = cliffordT(2);
    lopsided[round].matrix = randomUnitary(lopsided[round].matrix.size, random);
    checkEnginesAgree(lopsided, 2, 2, random);
    checkRulesAcrossLayers(random);
  }
  checkOtherShapesGoToTheGeneralEngine(random);
  checkOneSolverForManyFormulas(random);
  checkDeepLevelsChangeNoAnswer(random);
  checkLimits(random);
}
