#include "chain/column_search.hpp"

#include <cmath>

#include "chain/columns/join.hpp"
#include "chain/columns/sieve.hpp"

namespace d4max::chain {
namespace {

using columns::Incumbent, columns::Goal, columns::Images, columns::Node, columns::WorkMeter;

// Past this infidelity the sieve's cells are too wide to turn much away. One site has too few rows for it.
constexpr double kMostToSieve = 1e-8;

std::vector<Factor> inversesOf(std::vector<Factor> factors) {
  for (Factor& factor : factors) factor.matrix = adjoint(factor.matrix);
  return factors;
}

class Search {
 public:
  // With `allowed`, the cheapest sequence of least depth within that infidelity wins. Without, the nearest.
  Search(const Goal& goal, std::optional<double> allowed, const Budget& budget)
      : goal_(goal),
        budget_(budget),
        sieves_(allowed && *allowed <= kMostToSieve && goal.sites > 1),
        incumbent_(allowed),
        forwards_(goal, goal.factors, goal.start, findRenamings(goal)),
        backwards_(goal, inversesOf(goal.factors), goal.target, onlyIdentity(goal)) {}

  // Raises `bound` to the depth that ends the search.
  std::optional<Incumbent::Winner> run(int maxDepth, int& bound, bool& exhausted) {
    incumbent_.consider(goal_.infidelity(goal_.start, goal_.target), 0, {}, [] { return Sequence(); });
    for (bound = 0; !incumbent_.isDecided() && ++bound <= maxDepth;) {
      WorkMeter meter{budget_};
      exhausted = !(sieves_ ? tryChildren(bound, meter) : tryLevels(bound, meter));
      if (exhausted) break;
    }
    return incumbent_.winner();
  }

 private:
  // False if the side has no new image, so that every image has been tried.
  bool growCheaperSide(WorkMeter& meter) {
    auto workOf = [&](const Images& side) {
      const double perQuestion = 4 + double(goal_.start.size()) / 4;
      const double toJoin = perQuestion * double(side.renamings.size()) + pairWork_ / double(side.lastLevel().size());
      return side.growthWork() + side.nextLevelSize() * (sieves_ ? double(side.layers.stemCount()) : toJoin);
    };
    Images& side = workOf(forwards_) <= workOf(backwards_) ? forwards_ : backwards_;
    side.grow(meter);
    return !side.lastLevel().empty();
  }

  // The halves are the two last levels.
  bool tryLevels(int depth, WorkMeter& meter) {
    if (!growCheaperSide(meter)) return false;
    pairWork_ =
        join(goal_, {forwards_, forwards_.lastLevel()}, {backwards_, backwards_.lastLevel()}, depth, incumbent_, meter);
    return true;
  }

  // The halves are the children of the two last levels, so two of the sequence's layers are never stored.
  bool tryChildren(int depth, WorkMeter& meter) {
    if (depth == 1) {
      trySingleLayers(meter);
      return true;
    }
    if (depth > 2 && !growCheaperSide(meter)) return false;
    const auto survivors = sieveChildren(forwards_, backwards_, incumbent_.infidelityOfInterest(), meter);
    join(goal_, {forwards_, survivors.forwards}, {backwards_, survivors.backwards}, depth, incumbent_, meter);
    return true;
  }

  void trySingleLayers(WorkMeter& meter) {
    meter.charge(forwards_.childCount());
    Images::Cursor root;
    forwards_.moveTo(0, root);
    root.prefixes[0] = goal_.start;
    auto offer = [&](uint32_t layer, const columns::Image& image) {
      if (layer % 256 == 0) budget_.checkTime();
      const Node node{0, layer, forwards_.layers[layer].cost};
      incumbent_.consider(goal_.infidelity(image, goal_.target), 1, {node}, [&] { return forwards_.sequenceOf(node); });
    };
    forwards_.layers.forExtensions(0, columns::Layers::Adding::kAnyFactors, root.needless, root.prefixes, offer);
  }

  const Goal& goal_;
  const Budget& budget_;
  const bool sieves_;
  Incumbent incumbent_;
  Images forwards_, backwards_;
  double pairWork_ = 0;  // of the last join
};

}  // namespace

bool solveColumns(const Formula& formula, const Shape& shape, const Query& query, const Budget& budget,
                  Answer& answer) {
  const auto goal = columns::readGoal(shape, query.modulus);
  if (!goal) return false;
  const int maxDepth = int(shape.layers.size());
  std::optional<Incumbent::Winner> winner;
  if (query.threshold) {
    answer.layerBound = 0;
    winner = Search(*goal, goal->infidelityAt(double(query.leastScore())), budget)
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
    winner = Search(*goal, std::nullopt, budget).run(maxDepth, bound, exhausted);
  }
  // Clauses on selectors alone only remove sequences, so the best without them is the best if it obeys them.
  auto selectors = shape.selectorsFor(formula, winner->sequence);
  const Value count = shape.count(winner->sequence);
  const double expected = goal->scoreAt(winner->infidelity);
  if (!selectors || std::abs(query.score(count) - expected) > 1e-7 * goal->perfectScore) return false;
  answer.status = status;
  answer.value = count;
  answer.trueVariables = std::move(*selectors);
  return true;
}

}  // namespace d4max::chain
