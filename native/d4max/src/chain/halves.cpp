#include "chain/halves.hpp"

#include <algorithm>
#include <cmath>

namespace d4max::chain {
namespace {

double frontierSize(Table& table, int level) {
  const int base = Halves::baseOf(level);
  if (table.size(base) == 0) return 0;
  return Halves::parentCount(table, level) * double(table.childCount(base)) / double(table.size(base));
}

}  // namespace

double Halves::parentCount(Table& table, int level) {
  const int base = baseOf(level);
  // About half of a level's children are repeats.
  return base == level - 1 ? double(table.size(base)) : double(table.childCount(base)) / 2;
}

Halves::Halves(Table& table, const std::vector<Alphabet::Variant>& targets, Split levels, const Budget& budget,
               const std::string& cacheFolder)
    : inner(table), outer(table.ofInverses()), variants(targets), split(levels) {
  inner.growTo(baseOf(split.inner), budget, cacheFolder);
  outer.growTo(baseOf(split.outer), budget, cacheFolder);
  innerSize = frontierSize(inner, split.inner);
  outerSize = frontierSize(outer, split.outer) * double(variants.size());
}

Vectors Halves::outerStarts(const Vectors& lanes) const {
  Vectors starts(lanes.rows, variants.size() * lanes.groups * Pack::kLanes);
  auto out = starts.packs.begin();
  for (const auto& variant : variants) out = std::ranges::copy((variant.matrix * lanes).packs, out).out;
  return starts;
}

double Halves::distanceAt(double infidelity) const {
  // A matrix moves by √(size · infidelity), and a unit vector by no more.
  return 1.01 * std::sqrt(double(inner.alphabet.size) * infidelity);
}

}  // namespace d4max::chain
