#include "chain/scorer.hpp"

#include "chain/walker.hpp"

namespace d4max::chain {

Scorer::Scorer(const Objective& objective, const Alphabet& alphabet, std::optional<double> leastScore)
    : objective_(objective),
      alphabet_(alphabet),
      leastScore_(leastScore),
      rounding_(objective.perfectScore * 1e-13),
      infidelity_(leastScore ? objective.largestInfidelity(*leastScore) : 2),
      scoresBreakTies_(infidelity_ > 1e-10) {}

bool Scorer::mayWin(const Origin& origin) const {
  if (!leastScore_) return true;
  const std::lock_guard lock(mutex_);
  return !winner_ || (scoresBreakTies_ ? origin.cost <= winner_->origin.cost : origin <= winner_->origin);
}

bool Scorer::beats(double score, const Origin& origin) const {
  if (leastScore_ && score < *leastScore_) return false;
  if (!winner_) return true;
  if (leastScore_ && origin.cost != winner_->origin.cost) return origin.cost < winner_->origin.cost;
  if (scoresBreakTies_ && std::abs(score - winner_->score) > rounding_) return score > winner_->score;
  return origin < winner_->origin;
}

void Scorer::consider(const Sequence& sequence, const Origin& origin) {
  Vectors product = Vectors::columnsOf(Matrix::identity(alphabet_.size)), next = product;
  for (uint32_t factor : sequence) {
    kKernels.apply(alphabet_.matrices[factor], product.packs.data(), next.packs.data(), product.groups);
    product.packs.swap(next.packs);
  }
  const double score = objective_.score(product.toMatrix());
  const std::lock_guard lock(mutex_);
  if (!beats(score, origin)) return;
  winner_ = {sequence, origin, score};
  if (!leastScore_) infidelity_ = objective_.largestInfidelity(score - rounding_);
}

}  // namespace d4max::chain
