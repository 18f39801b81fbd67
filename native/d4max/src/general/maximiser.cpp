#include "general/maximiser.hpp"

#include <unordered_map>

#include "general/block_search.hpp"
#include "general/counter.hpp"

namespace d4max::general {
namespace {

// A step is a visit to a clause, or its worth in time.
constexpr double kStepsPerProduct = 16;
// Planning the blocks takes about this many steps for each clause.
constexpr double kPlanningSteps = 100;
// Each turn is longer than the last, so that any table of a block comes to fit in one.
constexpr double kTurnGrowth = 1.25;

Outcome renumbered(Outcome outcome, const std::vector<int>& originals) {
  if (!outcome) return {};
  for (Witness* witness : {&outcome->least, &outcome->most}) {
    for (int& variable : witness->trueVariables) variable = originals[variable];
  }
  return outcome;
}

class Maximiser {
 public:
  Maximiser(const Formula& formula, const Query& query, const Budget& budget)
      : formula_(formula), query_(query), budget_(budget), counter_(formula, budget) {}

  std::optional<Witness> run() {
    if (!counter_.propagator.isConsistent()) return {};
    const Outcome outcome = solveRest(counter_.stack.whole(), 0, Value(1), &Maximiser::solveInTurns);
    return outcome ? std::optional(outcome->most) : std::nullopt;
  }

 private:
  using Method = Outcome (Maximiser::*)(const Component&, const Count& outside);

  struct KeyHash {
    size_t operator()(const Key& key) const { return key.first; }
  };

  Outcome multiply(const Extremes& left, const Extremes& right) const {
    Outcome product;
    for (const Witness* a : {&left.most, &left.least}) {
      for (const Witness* b : {&right.most, &right.least}) {
        Witness both{a->value * b->value, a->trueVariables};
        both.trueVariables.insert(both.trueVariables.end(), b->trueVariables.begin(), b->trueVariables.end());
        include(product, both, query_);
      }
    }
    return product;
  }

  // `outside` is the factor that the rest of the formula adds, where that is settled.
  Outcome solveRest(const Component& parent, size_t trailSize, const Count& outside, Method solvePart) {
    ComponentStack& stack = counter_.stack;
    const auto mark = stack.mark();
    stack.split(parent);
    Outcome outcome;
    if (const Count settled = counter_.countSince(trailSize, mark)) {
      Witness start{*settled, {}};
      for (int literal : std::span(counter_.propagator.trail()).subspan(trailSize)) {
        if (literal > 0 && formula_.isMaximised(literal)) start.trueVariables.push_back(literal);
      }
      include(outcome, start, query_);
      for (int variable : std::span(stack.freeVariables).subspan(mark.freeVariables)) {
        if (!formula_.isMaximised(variable)) continue;
        outcome = multiply(*outcome, {{formula_.weight(variable), {variable}}, {formula_.weight(-variable), {}}});
      }
      std::vector<Component> open;
      for (const Component& part : std::span(stack.parts).subspan(mark.components)) {
        if (formula_.isMaximised(part.branchVariable)) open.push_back(part);
      }
      for (size_t i = 0; i < open.size() && outcome; i++) {
        const bool isLast = outside && i + 1 == open.size();
        const Outcome part = (this->*solvePart)(open[i], isLast ? Count(*outside * outcome->most.value) : Count());
        outcome = part ? multiply(*outcome, *part) : Outcome();
      }
    }
    stack.popTo(mark);
    return outcome;
  }

  Outcome solve(const Component& component, const Count& outside) {
    if (const auto known = cache_.find(component.key); known != cache_.end()) return known->second;
    counter_.checkBudget();
    const size_t trailSize = counter_.propagator.trail().size();
    Outcome outcome;
    for (int literal : {component.branchVariable, -component.branchVariable}) {
      const Outcome branch =
          counter_.propagator.assume(literal) ? solveRest(component, trailSize, outside, &Maximiser::solve) : Outcome();
      counter_.propagator.undo(trailSize);
      if (!branch) continue;
      include(outcome, branch->most, query_);
      include(outcome, branch->least, query_);
      if (reachesThreshold(outcome, outside, query_)) {
        return outcome;  // every caller now returns too, so the unfinished result is never cached
      }
    }
    remember(component.key, outcome);
    return outcome;
  }

  // Empty if the steps run out and `renew` grants no more.
  std::optional<Outcome> solveWithin(double steps, std::function<double()> renew, const Component& component,
                                     const Count& outside) {
    const size_t trailSize = counter_.propagator.trail().size();
    const auto mark = counter_.stack.mark();
    counter_.allow(steps, std::move(renew));
    try {
      return std::make_optional(solve(component, outside));
    } catch (const AllowanceSpent&) {
      counter_.propagator.undo(trailSize);
      counter_.stack.popTo(mark);
      return std::nullopt;
    }
  }

  // Branching exploits components, and blocks a narrow formula. Either can be exponentially better, and nothing tells
  // in advance which. So they take equal turns, counted in steps, and the first to finish answers.
  Outcome solveInTurns(const Component& component, const Count& outside) {
    double turn = kPlanningSteps * double(component.clausesEnd - component.clausesBegin);
    if (auto outcome = solveWithin(turn, nullptr, component, outside)) return *outcome;
    const Extract part = counter_.stack.extract(component);
    std::optional<BlockSearch> search;
    if (auto blocks = findBlocks(part.formula, budget_)) {
      search.emplace(part.formula, std::move(*blocks), query_, outside, budget_);
    }
    auto takeTurn = [&] {
      budget_.checkWork(double(counter_.stack.clausesVisited() + blockSteps_) / kStepsPerProduct);
      turn *= kTurnGrowth;
      return finishes(search, turn) ? 0 : turn;
    };
    const auto outcome = solveWithin(0, takeTurn, component, outside);
    return outcome ? *outcome : renumbered(search->outcome(), part.originals);
  }

  // A search that runs out of memory is dropped, since branching needs next to none.
  bool finishes(std::optional<BlockSearch>& search, double steps) {
    if (!search) return false;
    try {
      const uint64_t before = search->steps();
      const bool isDone = search->advance(steps);
      blockSteps_ += search->steps() - before;
      return isDone;
    } catch (const LimitReached& limit) {
      if (limit.what() != std::string_view("memory")) throw;
      search.reset();
      return false;
    }
  }

  void remember(const Key& key, const Outcome& outcome) {
    const size_t variables = outcome ? outcome->least.trueVariables.size() + outcome->most.trueVariables.size() : 0;
    cachedBytes_ += 2 * sizeof(Outcome) + variables * sizeof(int);
    if (cachedBytes_ > memory::limit() / 8) {
      cache_.clear();
      cachedBytes_ = 0;
    }
    cache_.emplace(key, outcome);
  }

  const Formula& formula_;
  const Query& query_;
  const Budget& budget_;
  Counter counter_;
  uint64_t blockSteps_ = 0;
  std::unordered_map<Key, Outcome, KeyHash> cache_;
  size_t cachedBytes_ = 0;
};

}  // namespace

std::optional<Witness> maximise(const Formula& formula, const Query& query, const Budget& budget) {
  return Maximiser(formula, query, budget).run();
}

}  // namespace d4max::general
