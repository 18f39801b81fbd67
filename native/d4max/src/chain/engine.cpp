#include "chain/engine.hpp"

#include <algorithm>

#include "chain/column_search.hpp"
#include "chain/exact_join.hpp"
#include "chain/generator_join.hpp"
#include "chain/near_join.hpp"
#include "chain/streamed_join.hpp"

namespace d4max::chain {

struct Engine::Search {
  // If deeper levels happen to be at hand, an uneven split tells in far fewer look-ups what the cheapest sequence
  // costs, or that there is none. The even split still picks the sequence, so that it does not depend on earlier
  // questions. Gives a cost that no sequence is below, and nothing if there is no sequence.
  std::optional<uint32_t> scout(Split halves, const Scorer& scorer) {
    constexpr size_t kFewLookUps = 512;
    const int depth = halves.outer + halves.inner, inner = std::min(depth, table.completeLevels() - 1);
    if (!scorer.leastScore() || inner == halves.inner || table.size(halves.outer) * variants.size() < kFewLookUps)
      return 0;
    Scorer trial(objective, table.alphabet, scorer.leastScore());
    exactJoin.run({.outer = depth - inner, .inner = inner}, 0, budget, trial);
    if (!trial.winner()) return {};
    return trial.winner()->origin.cost;
  }

  // Whether to join without the last level, which would take `growth` products. The choice rests on sizes alone, and
  // not on which levels are at hand, so that the sequence does not depend on earlier questions.
  bool shouldStream(int storedLevel, double growth) const {
    // A smaller level is cheap to store, and many small questions then share it.
    constexpr double kLargeGrowth = 1 << 20;
    if (growth * double(table.fingerprinter.right.packs.size()) < kLargeGrowth) return false;
    // Where levels shrink, the group is about to end, which only a stored level shows.
    return storedLevel == 0 || table.size(storedLevel) > table.size(storedLevel - 1);
  }

  bool isRuledOutByDeeperLevels(Split split, const Scorer& scorer) {
    return table.completeLevels() - 1 > split.inner && !scout(split, scorer);
  }

  bool trySieve(const Halves& halves, Subgroup subgroup, Split parents, Scorer& scorer) {
    const auto stems = siftCosets(halves, subgroup, parents, scorer.infidelityOfInterest(), budget);
    return stems && joinStreamed(halves, *stems, budget, scorer);
  }

  // Tries the joins that store less than the split's levels, from the quickest to the one that sifts best. False if
  // those levels are needed after all.
  bool tryStreaming(Split split, Scorer& scorer) {
    // In units of work, a sequence of the outer half counts as a quarter of a product.
    constexpr double kSequencesPerProduct = 4;
    if (!split.outer || !scorer.leastScore() || scorer.infidelityOfInterest() > table.fingerprinter.reach())
      return false;
    const auto layers = double(table.alphabet.layers.size());
    const Split bases{.outer = Halves::baseOf(split.outer), .inner = Halves::baseOf(split.inner)};
    table.growTo(bases.inner, budget, cacheFolder);
    // A level that is cheap to store gives its true size.
    const bool isEstimated = shouldStream(bases.inner, double(table.size(bases.inner)) * layers);
    const int stored = isEstimated ? bases.inner : split.inner - 1;
    table.growTo(stored, budget, cacheFolder);
    const double growth = layers * (isEstimated ? Halves::parentCount(table, split.inner) : double(table.size(stored)));
    if (!shouldStream(stored, growth)) return false;
    budget.checkWork(growth);
    const Halves halves(table, variants, split, budget, cacheFolder);
    budget.checkWork(growth + halves.outerSize / kSequencesPerProduct);
    if (isRuledOutByDeeperLevels(split, scorer) || trySieve(halves, Subgroup::kMonomial, bases, scorer)) return true;

    const Split parents{.outer = split.outer - 1, .inner = split.inner - 1};
    halves.inner.growTo(parents.inner, budget, cacheFolder);
    if (!shouldStream(parents.inner, double(table.size(parents.inner)) * layers)) return false;
    halves.outer.growTo(parents.outer, budget, cacheFolder);
    return trySieve(halves, Subgroup::kSitePhases, parents, scorer) || joinStreamed(halves, budget, scorer);
  }

  // False if no sequence is left to try, at this depth or any greater.
  bool tryDepth(int depth, Scorer& scorer) {
    const int lower = depth / 2, upper = depth - lower;
    if (tryStreaming({.outer = lower, .inner = upper}, scorer)) return true;
    double growth = 0;
    if (upper) {
      table.growTo(upper - 1, budget, cacheFolder);
      growth = double(table.size(upper - 1)) * double(table.alphabet.layers.size());
    }
    budget.checkWork(growth);
    table.growTo(upper, budget, cacheFolder);
    if (table.size(upper) == 0) return false;
    if (scorer.infidelityOfInterest() <= table.fingerprinter.reach()) {
      budget.checkWork(growth + double(table.size(lower) * variants.size()));
      const Split halves{.outer = lower, .inner = upper};
      if (const auto cost = scout(halves, scorer)) exactJoin.run(halves, *cost, budget, scorer);
      return true;
    }
    if (suitsGeneratorJoin(objective, scorer)) {
      joinByGenerators(table, objective, variants, depth, growth, budget, scorer);
      return true;
    }
    // A product takes about as long as 512 multiplications of floats, and a query's set-up as 16 comparisons.
    const double queries = double(table.size(upper) * variants.size());
    const double perComparison = 2.0 * double(table.alphabet.size * table.alphabet.size) / 512;
    budget.checkWork(growth + queries * (2 + 16 * perComparison));
    if (!index || index->level != lower) index.emplace(table, lower, scorer.infidelityOfInterest(), budget);
    budget.checkWork(growth + queries * (2 + (16 + index->comparisonsPerQuery) * perComparison));
    joinNearly(table, *index, variants, depth, budget, scorer);
    return true;
  }

  // True if no product needs more than `depth` layers. The joins see that only at twice the depth, so a small table is
  // grown further to tell. Levels that merely happen to be at hand are not used: they depend on earlier questions.
  bool endsWithin(int depth) {
    constexpr double kSmallGrowth = 1 << 16;
    double growth = 0;
    for (int level = 0; level <= depth; level++) {
      growth += double(table.size(level)) * double(table.alphabet.layers.size());
      if (growth > std::min(kSmallGrowth, budget.work)) return false;
      table.growTo(level + 1, budget, cacheFolder);
      if (table.size(level + 1) == 0) return true;
    }
    return false;
  }

  // Raises `bound` until a sequence has the score. It stays at the depth that ends the search, so that a later search
  // from there ends in the same way.
  std::optional<Scorer::Winner> findShortest(double leastScore, int& bound, bool& exhausted) {
    Scorer scorer(objective, table.alphabet, leastScore);
    index.reset();
    for (; bound <= int(shape.layers.size()); bound++) {
      exhausted = !tryDepth(bound, scorer);
      if (exhausted || scorer.winner()) return scorer.winner();
    }
    exhausted = endsWithin(int(shape.layers.size()));
    return {};
  }

  Scorer::Winner findBest() {
    int bound = 0;
    bool exhausted = false;
    if (auto perfect = findShortest(objective.perfectScore * (1 - 1e-13), bound, exhausted)) return *perfect;
    Scorer scorer(objective, table.alphabet, std::nullopt);
    index.reset();
    for (int depth = 0; depth <= int(shape.layers.size()) && tryDepth(depth, scorer);) depth++;
    return *scorer.winner();
  }

  const Formula& formula;
  const Query& query;
  const Budget& budget;
  const std::string& cacheFolder;
  const Shape& shape;
  const Objective& objective;
  Table& table;
  Answer& answer;
  std::vector<Alphabet::Variant> variants = table.alphabet.variantsOf(objective.target);
  ExactJoin exactJoin{table, variants};
  std::optional<NearIndex> index = {};
};

Table& Engine::tableFor(const Objective& objective) {
  const auto key = Alphabet::keyOf(objective.factors, objective.sites);
  const auto known =
      std::find_if(tables_.begin(), tables_.end(), [&](const Table& t) { return t.alphabet.key == key; });
  if (known == tables_.end()) return tables_.emplace_front(objective.factors, objective.sites);
  tables_.splice(tables_.begin(), tables_, known);
  return tables_.front();
}

bool Engine::answerWith(Search& search) {
  Answer& answer = search.answer;
  std::optional<Scorer::Winner> winner;
  if (search.query.threshold) {
    const auto leastScore = double(search.query.leastScore());
    const uint64_t question = checksum(std::span(search.objective.target.entries),
                                       combine(combine(search.table.alphabet.key[0], uint64_t(search.objective.kind)),
                                               std::bit_cast<uint64_t>(leastScore / search.objective.perfectScore)));
    if (question != lastQuestion_) {
      lastQuestion_ = question;
      lastBound_ = 0;
    }
    // Each depth that the work limit allows is tried in turn, so skipping those would change where it stops.
    if (search.budget.work < lastWork_) lastBound_ = 0;
    lastWork_ = search.budget.work;
    answer.layerBound = std::min(lastBound_, int(search.shape.layers.size()) + 1);
    winner = search.findShortest(leastScore, *answer.layerBound, answer.exhausted);
    lastBound_ = *answer.layerBound;
    if (!winner && search.query.decideOnly) {
      answer.status = Status::kBelowThreshold;
      return true;
    }
  }
  const Status status = winner ? Status::kReached : Status::kMaximum;
  if (!winner) winner = search.findBest();
  // Clauses on selectors alone only remove sequences, so the best without them is the best if it obeys them.
  auto selectors = search.shape.selectorsFor(search.formula, winner->sequence);
  const Value count = search.shape.count(winner->sequence);
  if (!selectors || std::abs(search.query.score(count) - winner->score) > 1e-9 * search.objective.perfectScore)
    return false;
  answer.status = status;
  answer.value = count;
  answer.trueVariables = std::move(*selectors);
  return true;
}

bool Engine::solve(const Formula& formula, const std::function<const Shape*()>& findShape, const Query& query,
                   const Budget& budget, const std::string& cacheFolder, Answer& answer) {
  for (bool hasFreedStaggered = false;;) {
    try {
      const Shape* shape = findShape();
      const auto objective = shape ? findObjective(*shape, query.modulus) : std::nullopt;
      if (objective && staggered_.solve(formula, *shape, *objective, query, budget, answer)) return true;
      if (shape && !shape->laterUnits.empty()) return false;
      if (!objective) return shape && solveColumns(formula, *shape, query, budget, answer);
      Search search{formula, query, budget, cacheFolder, *shape, *objective, tableFor(*objective), answer};
      return answerWith(search);
    } catch (const LimitReached& limit) {
      if (answer.layerBound) lastBound_ = *answer.layerBound;
      if (std::string_view(limit.what()) == "memory" && !std::exchange(hasFreedStaggered, true) && staggered_.clear())
        continue;
      if (std::string_view(limit.what()) != "memory" || tables_.size() < 2) throw;
      tables_.erase(std::next(tables_.begin()), tables_.end());
    }
  }
}

void Engine::trim() {
  constexpr size_t kMaxTables = 256;
  if (memory::used() > memory::limit() / 4) staggered_.clear();
  while (!tables_.empty() && (tables_.size() > kMaxTables || memory::used() > memory::limit() / 4)) tables_.pop_back();
}

}  // namespace d4max::chain
