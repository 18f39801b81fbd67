#include "solver.hpp"

#include <algorithm>
#include <cmath>

#include "general/engine.hpp"
#include "support/memory.hpp"

namespace d4max {
namespace {

// The chain engine sees only counts, and a sequence with no model counts 0 just as one whose models cancel.
bool mayLackModel(const Answer& answer) {
  return (answer.status == Status::kReached || answer.status == Status::kMaximum) && answer.value == Value(0);
}

// A plain count of the models can go layer by layer, where a search over the selectors would try every sequence.
bool hasAnyModel(Formula formula, const Budget& budget) {
  std::ranges::fill(formula.roles, Role::kSummed);
  std::ranges::fill(formula.weights, Value(1));
  bool found = false;
  general::tabulate(formula, {}, budget, [&](uint64_t, Value count) { found = count != Value(0); });
  return found;
}

// Replaces such an answer by one with a model, or by none. Where 0 is the maximum, the first that reaches it will do.
void findModel(const Formula& formula, const Query& query, const Budget& budget, Answer& answer) {
  const bool isMaximum = answer.status == Status::kMaximum;
  Query modelQuery = query;
  if (isMaximum) modelQuery.threshold = 0;
  answer.status = Status::kUnknown;
  answer.trueVariables.clear();
  if (!hasAnyModel(formula, budget)) {
    answer.status = Status::kNoModel;
    return;
  }
  general::solve(formula, modelQuery, budget, answer);
  if (isMaximum && answer.status == Status::kReached) answer.status = Status::kMaximum;
}

}  // namespace

Query Solver::queryFor(bool hasComplexWeights, const Options& options) {
  Query query;
  query.modulus = options.complex.value_or(hasComplexWeights);
  if (hasComplexWeights && !query.modulus) {
    throw InputError("the formula has complex weights, which have no signed maximum; pass --complex 1");
  }
  if (options.threshold) query.threshold = query.score(*options.threshold);
  query.decideOnly = options.decide;
  return query;
}

Answer Solver::solve(const Formula& formula, const Options& options) {
  const Query query = queryFor(formula.hasComplexWeights, options);
  return withinLimits(query, options, [&](const Budget& budget, Answer& answer) {
    runEngines(formula, query, budget, options, answer);
  });
}

Answer Solver::solve(FirstPart& first, const Formula& rest, const Options& options) {
  const Query query = queryFor(first.formula.hasComplexWeights || rest.hasComplexWeights, options);
  const auto search = [&](const Budget& budget, Answer& answer) {
    auto findShape = [&] { return first.layers.closeWith(first.formula, rest, budget); };
    const bool mayChain = options.engine != Engine::kGeneral;
    const bool chained = mayChain && chain_.solve(first.formula, findShape, query, budget, options.cache, answer);
    first.layers.dropRest();
    if (!chained) {
      runEngines(joined(first.formula, rest), query, budget, options, answer);
    } else if (mayLackModel(answer)) {
      findModel(joined(first.formula, rest), query, budget, answer);
    }
  };
  const Answer answer = withinLimits(query, options, search);
  first.layers.dropRest();
  return answer;
}

void Solver::runEngines(const Formula& formula, const Query& query, const Budget& budget, const Options& options,
                        Answer& answer) {
  std::optional<chain::Shape> shape;
  auto findShape = [&] {
    shape.reset();
    shape = shapes_.find(formula, budget);
    return shape ? &*shape : nullptr;
  };
  const bool mayChain = options.engine != Engine::kGeneral;
  if (mayChain && chain_.solve(formula, findShape, query, budget, options.cache, answer)) {
    if (mayLackModel(answer)) findModel(formula, query, budget, answer);
    return;
  }
  if (options.engine == Engine::kChain) {
    throw InputError("the chain engine does not apply to this formula; leave out --engine");
  }
  shape.reset();
  answer = Answer();
  answer.engine = "general";
  general::solve(formula, query, budget, answer);
}

Answer Solver::withinLimits(const Query& query, const Options& options,
                            const std::function<void(const Budget&, Answer&)>& search) {
  const Budget budget{Budget::now() + options.seconds, options.work, options.threads};
  memory::setLimit(options.memoryBytes);
  Answer answer;
  answer.engine = "chain";
  try {
    search(budget, answer);
  } catch (const LimitReached& limit) {
    answer.limit = limit.what();
  } catch (const std::bad_alloc&) {
    answer.limit = "memory";
  }
  chain_.trim();
  if (!std::isfinite(std::abs(answer.value))) throw InputError("the count overflows; scale the weights down");
  if (answer.status == Status::kMaximum && query.decideOnly) answer.status = Status::kBelowThreshold;
  return answer;
}

}  // namespace d4max
