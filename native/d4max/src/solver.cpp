#include "solver.hpp"

#include <cmath>

#include "general/engine.hpp"
#include "support/memory.hpp"

namespace d4max {

Query Solver::queryFor(const Formula& formula, const Options& options) {
  Query query;
  query.modulus = options.complex.value_or(formula.hasComplexWeights);
  if (formula.hasComplexWeights && !query.modulus) {
    throw InputError("the formula has complex weights, which have no signed maximum; pass --complex 1");
  }
  if (options.threshold) query.threshold = query.score(*options.threshold);
  query.decideOnly = options.decide;
  return query;
}

Answer Solver::solve(const Formula& formula, const Options& options) {
  const Query query = queryFor(formula, options);
  const Budget budget{Budget::now() + options.seconds, options.work, options.threads};
  memory::setLimit(options.memoryBytes);
  Answer answer;
  try {
    answer.engine = "chain";
    if (options.engine == Engine::kGeneral || !chain_.solve(formula, query, budget, options.cache, answer)) {
      if (options.engine == Engine::kChain) {
        throw InputError("the chain engine does not apply to this formula; leave out --engine");
      }
      answer = Answer();
      answer.engine = "general";
      general::solve(formula, query, budget, answer);
    }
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
