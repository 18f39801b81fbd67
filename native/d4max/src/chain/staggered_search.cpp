#include "chain/staggered_search.hpp"

#include <algorithm>
#include <cmath>

#include "chain/scorer.hpp"

namespace d4max::chain {
namespace {

constexpr size_t kMaxTrees = 64;
constexpr uint32_t kLookUpsPerTimeCheck = 1 << 14;
constexpr double kSinglePrecision = 2e-6;  // bounds the rounding of a look-up's sums

// By layer. Empty if all sites are free throughout.
std::vector<SiteMask> freeSitesOf(const Formula& formula, const Shape& shape) {
  std::vector<int> units = shape.laterUnits;
  for (size_t i : shape.selectorClauses) {
    if (formula.clauses[i].size() == 1) units.push_back(formula.clauses[i][0]);
  }
  if (units.empty()) return {};
  std::vector<SiteMask> masks;
  bool holdsAny = false;
  for (const Shape::Selectors& layer : shape.layers) {
    SiteMask& free = masks.emplace_back();
    for (int site = 0; site < shape.sites; site++) {
      const bool isHeld = std::ranges::find(units, layer.idle[site]) != units.end();
      holdsAny |= isHeld;
      if (!isHeld) free |= SiteMask(1) << site;
    }
  }
  return holdsAny ? masks : std::vector<SiteMask>();
}

// The first part's table is made once, and the second's is walked for each target, so the first should be the larger.
size_t bestCut(const ProbedAlphabet& probed, std::span<const SiteMask> masks) {
  constexpr double kFirstPartsShare = 1.0 / 8;
  auto sequences = [&](std::span<const SiteMask> part) {
    double count = 1;
    for (SiteMask free : part) count *= double(probed.layersOn(free).size());
    return count;
  };
  auto work = [&](size_t cut) {
    return kFirstPartsShare * sequences(masks.first(cut)) + sequences(masks.subspan(cut));
  };
  size_t best = 0;
  for (size_t cut = 1; cut <= masks.size(); cut++) {
    if (work(cut) < work(best)) best = cut;
  }
  return best;
}

// Renames the sites so that the masks come first in order, and rows that differ by a renaming share their tables.
// A sequence for the new masks maps forwards to one for the old.
const Symmetry& renameToFirst(const Alphabet& alphabet, std::vector<SiteMask>& masks) {
  auto renamed = [&](const Symmetry& symmetry) {
    std::vector<SiteMask> result;
    for (SiteMask free : masks)
      result.push_back(std::ranges::find(symmetry.indexMap, free) - symmetry.indexMap.begin());
    return std::pair(symmetry.conjugates, result);
  };
  const Symmetry& first = *std::ranges::min_element(alphabet.symmetries, {}, renamed);
  masks = renamed(first).second;
  return first;
}

StaggeredTable& tableOf(StaggeredTable& root, std::span<const SiteMask> masks, const Budget& budget) {
  StaggeredTable* table = &root;
  for (SiteMask free : masks) table = &table->followedBy(free, budget);
  return *table;
}

// Gives the point of B†·target from B's left image.
class TargetProbe {
 public:
  TargetProbe(const Matrix& target, const Vectors& right) : weights_(2 * target.size) {
    for (size_t row = 0; row < target.size; row++) {
      for (size_t axis = 0; axis < 2; axis++) {
        Complex image = 0;
        for (size_t column = 0; column < target.size; column++) image += target(row, column) * right.get(column, axis);
        weights_[row][2 * axis] = float(image.real());
        weights_[row][2 * axis + 1] = float(image.imag());
        weights_[target.size + row][2 * axis] = float(image.imag());
        weights_[target.size + row][2 * axis + 1] = float(-image.real());
      }
    }
  }

  StaggeredTable::Point pointFor(const float* leftImage) const {
    Sums even = {}, odd = {};  // two chains of additions, which the processor overlaps
    for (size_t i = 0; i < weights_.size(); i += 2) {
      even += weights_[i] * leftImage[i];
      odd += weights_[i + 1] * leftImage[i + 1];
    }
    const Sums squares = (even + odd) * (even + odd);
    return {std::sqrt(squares[0] + squares[1]), std::sqrt(squares[2] + squares[3])};
  }

 private:
  using Sums = float __attribute__((vector_size(16)));  // the real and imaginary part on each axis
  std::vector<Sums> weights_;
};

// The winner's place holds the numbers of its first and second part.
void join(StaggeredTable& first, StaggeredTable& second, const Symmetry& renaming, const TargetProbe& probe,
          float reach, const Budget& budget, Scorer& scorer) {
  first.makeIndex();
  const Buffer<float>& images = second.leftImages(budget);
  const size_t length = images.size() / second.size();
  uint32_t leastCost = UINT32_MAX;
  for (uint32_t later = 0; later < second.size(); later++) {
    if (later % kLookUpsPerTimeCheck == 0) budget.checkTime();
    if (second.costOf(later) >= leastCost) continue;
    first.forNear(probe.pointFor(&images[later * length]), reach, [&](uint32_t earlier) {
      const uint32_t cost = first.costOf(earlier) + second.costOf(later);
      if (cost >= leastCost) return;
      Sequence sequence = first.sequenceOf(earlier);
      std::ranges::copy(second.sequenceOf(later), std::back_inserter(sequence));
      scorer.consider(renaming.forwards(std::move(sequence)), {.depth = 0, .cost = cost, .place = {earlier, later, 0}});
      if (scorer.winner()) leastCost = scorer.winner()->origin.cost;
    });
  }
}

// The selectors of these layers of the alphabet. Empty if they break a clause.
std::optional<std::vector<int>> selectorsFor(const Formula& formula, const Shape& shape, const Alphabet& alphabet,
                                             const Symmetry& renaming, const std::vector<uint32_t>& layers) {
  std::vector<int> selectors;
  for (size_t i = 0; i < layers.size(); i++) {
    SiteMask used = 0;
    for (uint32_t found : alphabet.layers[layers[i]].sequence()) {
      const uint32_t factor = renaming.factorMap[found];
      selectors.push_back(shape.layers[i].factors[factor]);
      used |= shape.factors[factor].siteMask();
    }
    for (int site = 0; site < shape.sites; site++) {
      if (!(used >> site & 1)) selectors.push_back(shape.layers[i].idle[site]);
    }
  }
  std::ranges::sort(selectors);
  auto holds = [&](int literal) { return std::ranges::binary_search(selectors, std::abs(literal)) == (literal > 0); };
  auto isSatisfied = [&](size_t clause) { return std::ranges::any_of(formula.clauses[clause], holds); };
  if (!std::ranges::all_of(shape.laterUnits, holds) || !std::ranges::all_of(shape.selectorClauses, isSatisfied))
    return {};
  return selectors;
}

}  // namespace

StaggeredSearch::Tree& StaggeredSearch::treeFor(const Objective& objective) {
  const auto key = Alphabet::keyOf(objective.factors, objective.sites);
  const auto known = std::ranges::find_if(trees_, [&](const Tree& tree) { return tree.probed.alphabet.key == key; });
  if (known != trees_.end()) {
    trees_.splice(trees_.begin(), trees_, known);
    return trees_.front();
  }
  if (trees_.size() == kMaxTrees) trees_.pop_back();
  return trees_.emplace_front(objective.factors, objective.sites);
}

bool StaggeredSearch::clear() {
  const bool hadAny = !trees_.empty();
  trees_.clear();
  return hadAny;
}

bool StaggeredSearch::solve(const Formula& formula, const Shape& shape, const Objective& objective, const Query& query,
                            const Budget& budget, Answer& answer) {
  std::vector<SiteMask> masks = freeSitesOf(formula, shape);
  if (masks.empty() || !query.threshold) return false;
  const auto leastScore = double(query.leastScore());
  // Within this infidelity of the target, no unit vector's image is further than √(size · infidelity) from its own.
  const double drift = std::sqrt(double(objective.target.size) * objective.largestInfidelity(leastScore));
  const auto reach = float(1.01 * drift + kSinglePrecision);
  if (reach >= StaggeredTable::kCellWidth / 2) return false;

  Tree& tree = treeFor(objective);
  const Symmetry& renaming = renameToFirst(tree.probed.alphabet, masks);
  const size_t cut = bestCut(tree.probed, masks);
  StaggeredTable& first = tableOf(tree.root, std::span(masks).first(cut), budget);
  StaggeredTable& second = tableOf(tree.root, std::span(masks).subspan(cut), budget);
  Scorer scorer(objective, tree.probed.alphabet, leastScore);
  join(first, second, renaming, TargetProbe(renaming.backwards(objective.target), tree.probed.right), reach, budget,
       scorer);
  const auto& winner = scorer.winner();
  if (!winner) {
    if (query.decideOnly) answer.status = Status::kBelowThreshold;
    return query.decideOnly;
  }

  std::vector<uint32_t> layers = first.layersOf(winner->origin.place[0]);
  std::ranges::copy(second.layersOf(winner->origin.place[1]), std::back_inserter(layers));
  auto selectors = selectorsFor(formula, shape, tree.probed.alphabet, renaming, layers);
  const Value count = shape.count(winner->sequence);
  if (!selectors || std::abs(query.score(count) - winner->score) > 1e-9 * objective.perfectScore) return false;
  answer.status = Status::kReached;
  answer.value = count;
  answer.trueVariables = std::move(*selectors);
  return true;
}

}  // namespace d4max::chain
