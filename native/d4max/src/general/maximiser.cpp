#include "general/maximiser.hpp"

#include <unordered_map>

#include "general/counter.hpp"

namespace d4max::general {
namespace {

struct Extremes {
  Witness least, most;
};
using Outcome = std::optional<Extremes>;

class Maximiser {
 public:
  Maximiser(const Formula& formula, const Query& query, const Budget& budget)
      : formula_(formula), query_(query), counter_(formula, budget) {}

  std::optional<Witness> run() {
    if (!counter_.propagator.isConsistent()) return {};
    const Outcome outcome = solveRest(counter_.stack.whole(), 0, Value(1));
    return outcome ? std::optional(outcome->most) : std::nullopt;
  }

 private:
  struct KeyHash {
    size_t operator()(const Key& key) const { return key.first; }
  };

  void include(Outcome& outcome, const Witness& witness) const {
    if (!outcome) {
      outcome = {witness, witness};
    } else if (query_.score(witness.value) > query_.score(outcome->most.value)) {
      outcome->most = witness;
    } else if (query_.score(witness.value) < query_.score(outcome->least.value)) {
      outcome->least = witness;
    }
  }

  Outcome multiply(const Extremes& left, const Extremes& right) const {
    Outcome product;
    for (const Witness* a : {&left.most, &left.least}) {
      for (const Witness* b : {&right.most, &right.least}) {
        Witness both{a->value * b->value, a->trueVariables};
        both.trueVariables.insert(both.trueVariables.end(), b->trueVariables.begin(), b->trueVariables.end());
        include(product, both);
      }
    }
    return product;
  }

  // `outside` is the factor that the rest of the formula adds, where that is settled.
  Outcome solveRest(const Component& parent, size_t trailSize, const Count& outside) {
    ComponentStack& stack = counter_.stack;
    const auto mark = stack.mark();
    stack.split(parent);
    Outcome outcome;
    if (const Count settled = counter_.countSince(trailSize, mark)) {
      Witness start{*settled, {}};
      for (int literal : std::span(counter_.propagator.trail()).subspan(trailSize)) {
        if (literal > 0 && formula_.isMaximised(literal)) start.trueVariables.push_back(literal);
      }
      include(outcome, start);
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
        const Outcome part = solve(open[i], isLast ? Count(*outside * outcome->most.value) : Count());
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
      const Outcome branch = counter_.propagator.assume(literal) ? solveRest(component, trailSize, outside) : Outcome();
      counter_.propagator.undo(trailSize);
      if (!branch) continue;
      include(outcome, branch->most);
      include(outcome, branch->least);
      if (outside &&
          (query_.isReachedBy(*outside * outcome->most.value) || query_.isReachedBy(*outside * outcome->least.value))) {
        return outcome;  // every caller now returns too, so the unfinished result is never cached
      }
    }
    remember(component.key, outcome);
    return outcome;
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
  Counter counter_;
  std::unordered_map<Key, Outcome, KeyHash> cache_;
  size_t cachedBytes_ = 0;
};

}  // namespace

std::optional<Witness> maximise(const Formula& formula, const Query& query, const Budget& budget) {
  return Maximiser(formula, query, budget).run();
}

}  // namespace d4max::general
