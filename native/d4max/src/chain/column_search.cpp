#include "chain/column_search.hpp"

#include <algorithm>
#include <cmath>

#include "chain/images.hpp"
#include "support/parallel.hpp"

namespace d4max::chain {
namespace {

constexpr double kRounding = 1e-13;

std::vector<Factor> inversesOf(std::vector<Factor> factors) {
  for (Factor& factor : factors) factor.matrix = adjoint(factor.matrix);
  return factors;
}

struct Winner {
  // The least wins. The rank holds the place where a word was found, so threads do not change the answer.
  struct Rank {
    int64_t errorAboveAll;  // 0 under a threshold, where the cost comes first
    int depth;
    uint32_t cost;
    int64_t error;
    std::array<uint32_t, 3> place;
    auto operator<=>(const Rank&) const = default;
  };
  Rank rank;
  Word word;
  double infidelity;
};

class Search {
 public:
  // With `allowed`, the cheapest word of least depth within that infidelity wins. Without, the nearest.
  Search(const ColumnObjective& objective, std::optional<double> allowed, const Budget& budget)
      : objective_(objective),
        allowed_(allowed),
        budget_(budget),
        forwards_(objective, objective.factors, objective.start),
        backwards_(objective, inversesOf(objective.factors), objective.target),
        ofInterest_(allowed.value_or(1)) {}

  // Raises `bound` to the depth that ends the search.
  std::optional<Winner> run(int maxDepth, int& bound, bool& exhausted) {
    const double infidelity = objective_.infidelity(objective_.start, objective_.target);
    if (infidelity <= ofInterest_) offer(infidelity, 0, 0, {}, {});
    Images* last = nullptr;
    for (bound = 0; !isDone() && ++bound <= maxDepth;) {
      if (last) last->grow(budget_);
      exhausted = last && last->begin() == last->end();
      if (exhausted) break;
      const bool isForwards = forwards_.end() - forwards_.begin() <= backwards_.end() - backwards_.begin();
      last = isForwards ? &forwards_ : &backwards_;
      join(*last, isForwards ? backwards_ : forwards_, bound);
    }
    return winner_;
  }

 private:
  bool isDone() const { return winner_ && (allowed_ || winner_->infidelity < kRounding); }

  void offer(double infidelity, int depth, uint32_t cost, std::array<uint32_t, 3> place, Word word) {
    const int64_t error = std::llround(infidelity / (10 * kRounding));
    const Winner::Rank rank{allowed_ ? 0 : error, depth, cost, error, place};
    const std::lock_guard lock(mutex_);
    if (winner_ && winner_->rank < rank) return;
    winner_ = {rank, std::move(word), infidelity};
    if (allowed_) {
      costOfInterest_ = cost;
    } else {
      ofInterest_ = infidelity + 20 * kRounding;
    }
  }

  Word joined(const Images& side, const Images::Node& child, const Images::Node& partner) const {
    const bool isForwards = &side == &forwards_;
    Word word = forwards_.wordOf(isForwards ? child : partner);
    const Word undone = backwards_.wordOf(isForwards ? partner : child);
    word.insert(word.end(), undone.rbegin(), undone.rend());
    return word;
  }

  void join(const Images& side, Images& other, int depth) {
    // Work is counted in quarters of a product, about the time of one comparison of sketches.
    const size_t perImage = 16 + objective_.start.size() / 4;
    const SketchTree& tree = other.tree(budget_);
    std::atomic<size_t> work = 0;
    const size_t chunk = objective_.sites > 3 ? 1 : 32;
    forChunks(side.begin(), side.end(), chunk, budget_, [&] {
      return [&, scratch = Images::Scratch()](size_t from, size_t to) mutable {
        std::vector<uint32_t> near;
        Image partnerImage, spare;
        size_t spent = 0;
        const Images::Visitor tryChild = [&](const Images::Node& child, const Image& image) {
          near.clear();
          spent += perImage + tree.findNear(side.sketcher(image), Sketcher::radiusFor(ofInterest_), near);
          spent += near.size() * perImage;
          if (!near.empty()) budget_.checkTime();
          for (uint32_t number : near) {
            const Images::Node& partner = other.node(number);
            const uint32_t cost = child.cost + partner.cost;
            if (cost > costOfInterest_) continue;
            other.multiplyOut(partner, partnerImage, spare);
            const double infidelity = objective_.infidelity(partnerImage, image);
            if (infidelity > ofInterest_) continue;
            offer(infidelity, depth, cost, {child.parent, child.layer, number}, joined(side, child, partner));
          }
        };
        for (size_t parent = from; parent < to; parent++) side.forChildren(parent, scratch, tryChild);
        budget_.checkWork(double(work += spent) / 4);
      };
    });
  }

  const ColumnObjective& objective_;
  const std::optional<double> allowed_;
  const Budget& budget_;
  Images forwards_, backwards_;
  std::atomic<double> ofInterest_;  // no word with a larger infidelity can win
  std::atomic<uint32_t> costOfInterest_ = UINT32_MAX;
  std::mutex mutex_;
  std::optional<Winner> winner_;
};

}  // namespace

bool solveColumns(const Formula& formula, const Shape& shape, const Query& query, const Budget& budget,
                  Answer& answer) {
  const auto objective = findColumnObjective(shape, query.modulus);
  if (!objective) return false;
  const int maxDepth = int(shape.layers.size());
  std::optional<Winner> winner;
  if (query.threshold) {
    answer.layerBound = 0;
    winner = Search(*objective, objective->infidelityAt(double(query.leastScore())), budget)
                 .run(maxDepth, *answer.layerBound, answer.exhausted);
    if (!winner && query.decideOnly) {
      answer.status = Status::kBelowThreshold;
      return true;
    }
  }
  const Status status = winner ? Status::kReached : Status::kMaximum;
  if (!winner) {
    int bound = 0;
    bool exhausted = false;
    winner = Search(*objective, std::nullopt, budget).run(maxDepth, bound, exhausted);
  }
  // Clauses on selectors alone only remove words, so the best without them is the best if it obeys them.
  auto selectors = shape.spell(formula, winner->word);
  const Value count = shape.count(winner->word);
  const double expected = objective->scoreAt(winner->infidelity);
  if (!selectors || std::abs(query.score(count) - expected) > 1e-7 * objective->perfectScore) return false;
  answer.status = status;
  answer.value = count;
  answer.trueVariables = std::move(*selectors);
  return true;
}

}  // namespace d4max::chain
