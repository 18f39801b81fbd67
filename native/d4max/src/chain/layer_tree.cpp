#include "chain/layer_tree.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>

#include "support/hash.hpp"

namespace d4max::chain {

ProductLanes::ProductLanes(const Alphabet& alphabet, uint64_t seed)
    : bySite_(size_t(std::countr_zero(alphabet.size)), Vectors(2, Pack::kLanes)) {
  const bool isReal = std::ranges::any_of(alphabet.symmetries, &Symmetry::conjugates);
  Random random(seed);
  for (size_t site = 0; site < bySite_.size(); site++) {
    Vectors lanes(2, Pack::kLanes);
    for (size_t lane = 0; lane < Pack::kLanes; lane++) {
      // Each lane has angles of its own. None is near an axis, where it would hardly see a diagonal factor.
      const double angle = 0.35 + 0.28 * double((lane + seed) % Pack::kLanes) + 0.14 * random.signedUnit();
      lanes.set(0, lane, std::cos(angle));
      lanes.set(1, lane, std::polar(std::sin(angle), isReal ? 0 : random.signedUnit()));
    }
    for (const Symmetry& symmetry : alphabet.symmetries) {
      bySite_[std::countr_zero(symmetry.indexMap[size_t(1) << site])] = lanes;
    }
  }
}

Complex ProductLanes::entry(const std::vector<int>& sites, size_t row, size_t lane) const {
  Complex product = 1;
  for (size_t i = 0; i < sites.size(); i++) product *= bySite_[sites[i]].get(row >> i & 1, lane);
  return product;
}

Vectors ProductLanes::expanded() const {
  std::vector<int> sites(bySite_.size());
  std::iota(sites.begin(), sites.end(), 0);
  Vectors lanes(size_t(1) << sites.size(), Pack::kLanes);
  for (size_t row = 0; row < lanes.rows; row++) {
    for (size_t lane = 0; lane < Pack::kLanes; lane++) lanes.set(row, lane, entry(sites, row, lane));
  }
  return lanes;
}

LayerTree::LayerTree(const Alphabet& alphabet, const ProductLanes& left)
    : rows_(alphabet.size), factors_(alphabet.factors.size()) {
  const int sites = std::countr_zero(alphabet.size);
  for (const Factor& factor : alphabet.factors) addChoice(factor, left);
  for (int site = 0; site < sites; site++) addChoice({{site}, Matrix::identity(2)}, left);
  branch(kRoot, uint32_t(alphabet.size - 1));

  // Each part of a sum of w complex terms is rounded 2w + 1 times, counting the weights. Those have length 1, so no
  // step magnifies an error. Eight more roundings cover the input, the modulus and the grid.
  double perSite = 0;
  for (const Choice& choice : choices_) {
    const double roundings = std::numbers::sqrt2 * double(2 * choice.weights.size() + 1);
    perSite = std::max(perSite, roundings / std::popcount(choice.siteMask));
  }
  rounding_ = 0x1p-24 * (8 + sites * perSite);
}

void LayerTree::addChoice(const Factor& factor, const ProductLanes& left) {
  std::vector<ShortPack> weights(factor.matrix.size);
  for (size_t column = 0; column < weights.size(); column++) {
    for (size_t lane = 0; lane < Pack::kLanes; lane++) {
      Complex sum = 0;
      for (size_t row = 0; row < weights.size(); row++) {
        sum += left.entry(factor.sites, row, lane) * factor.matrix(row, column);
      }
      weights[column].re[lane] = float(sum.real());
      weights[column].im[lane] = float(sum.imag());
    }
  }
  choices_.push_back({factor.siteMask(), factor.cost, std::move(weights)});
}

// Adds a step for each choice that covers the first of the sites left, and after it all that build on it.
void LayerTree::branch(uint32_t previous, uint32_t sitesLeft) {
  for (uint32_t i = 0; i < choices_.size(); i++) {
    const Choice& choice = choices_[i];
    if (choice.siteMask & ~sitesLeft || std::countr_zero(choice.siteMask) != std::countr_zero(sitesLeft)) continue;
    const uint32_t rest = sitesLeft & ~choice.siteMask;
    const uint64_t member = i < factors_ ? bitOf(i) : 0;
    const Path before = previous == kRoot ? Path() : paths_[previous];
    const Path path{previous, i, before.cost + choice.cost, before.length + (i < factors_), before.members | member};
    if (!rest && !path.length) continue;  // the empty layer
    const auto step = uint32_t(steps_.size());
    paths_.push_back(path);
    steps_.push_back({.member = member,
                      .next = 0,
                      .width = uint32_t(choice.weights.size()),
                      .rows = 1u << std::popcount(rest),
                      .sources = sourcesFor(sitesLeft, choice.siteMask),
                      .weights = choice.weights.data()});
    if (rest) branch(step, rest);
    steps_[step].next = uint32_t(steps_.size());
  }
}

const uint16_t* LayerTree::sourcesFor(uint32_t sitesLeft, uint32_t summed) {
  std::vector<uint16_t>& sources = sources_[{sitesLeft, summed}];
  if (!sources.empty()) return sources.data();
  sources.resize(size_t(1) << std::popcount(sitesLeft));
  for (size_t row = 0; row < sources.size(); row++) {
    // The bits of the summed sites go first, and the others follow.
    size_t place = 0;
    int nextSummed = 0, nextKept = std::popcount(summed), bit = 0;
    for (uint32_t site = 1; site <= sitesLeft; site *= 2) {
      if (!(sitesLeft & site)) continue;
      int& next = summed & site ? nextSummed : nextKept;
      place |= (row >> bit++ & 1) << next++;
    }
    sources[place] = uint16_t(sources.size() + row);
  }
  return sources.data();
}

size_t LayerTree::leafCount(uint64_t needless) const {
  size_t count = 0;
  for (size_t i = 0; i < steps_.size();) {
    const bool isNeeded = !(steps_[i].member & needless);
    count += isNeeded && steps_[i].rows == 1;
    i = isNeeded ? i + 1 : steps_[i].next;
  }
  return count;
}

double LayerTree::spread() const { return 1 / std::sqrt(double(rows_)); }

Sequence LayerTree::sequenceAt(uint32_t leaf) const {
  Sequence sequence;
  for (uint32_t step = leaf; step != kRoot; step = paths_[step].previous) {
    if (paths_[step].choice < factors_) sequence.push_back(paths_[step].choice);
  }
  std::ranges::sort(sequence);
  return sequence;
}

}  // namespace d4max::chain
