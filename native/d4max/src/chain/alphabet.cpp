#include "chain/alphabet.hpp"

#include <algorithm>

#include "support/hash.hpp"

namespace d4max::chain {
namespace {

std::vector<uint64_t> findMerges(const std::vector<Factor>& factors) {
  std::vector<uint64_t> merges(factors.size());
  for (size_t i = 0; i < factors.size(); i++) {
    for (size_t j = 0; j < std::min<size_t>(factors.size(), 64); j++) {
      if (factors[i].sites != factors[j].sites) continue;
      const Matrix both = factors[j].matrix * factors[i].matrix;
      auto replaces = [&](const Factor& one) {
        return one.sites == factors[i].sites && one.cost <= factors[i].cost + factors[j].cost &&
               differByPhase(one.matrix, both);
      };
      if (differByPhase(both, Matrix::identity(both.size)) || std::any_of(factors.begin(), factors.end(), replaces)) {
        merges[i] |= bitOf(j);
      }
    }
  }
  return merges;
}

struct LayerLister {
  // Lists `layer`, and all that add later factors to it. Neighbours in the list share their first factors.
  void list(const Alphabet::Layer& layer, uint32_t busySites, size_t from) {
    layers.push_back(layer);
    for (size_t i = 0; i < factors.size() && busySites; i++) {
      if (!(factors[i].siteMask() & busySites)) layers.back().needlessNext |= bitOf(i);
    }
    for (size_t i = from; i < factors.size(); i++) {
      if (factors[i].siteMask() & busySites) continue;
      Alphabet::Layer longer = layer;
      longer.factors[longer.length++] = uint32_t(i);
      longer.cost += factors[i].cost;
      longer.members |= bitOf(i);
      longer.needlessNext |= merges[i];
      list(longer, busySites | factors[i].siteMask(), i + 1);
    }
  }

  const std::vector<Factor>& factors;
  const std::vector<uint64_t>& merges;
  Buffer<Alphabet::Layer>& layers;
};

}  // namespace

Alphabet::Key Alphabet::keyOf(const std::vector<Factor>& factors, int sites) {
  Key key = {combine(1, sites), combine(2, sites)};
  for (uint64_t& half : key) {
    for (const Factor& factor : factors) {
      half = checksum(std::span(factor.matrix.entries), combine(combine(half, factor.siteMask()), factor.cost));
    }
  }
  return key;
}

Alphabet::Alphabet(const std::vector<Factor>& list, int sites)
    : key(keyOf(list, sites)),
      size(size_t(1) << sites),
      factors(list),
      symmetries(findSymmetries(list, sites)),
      merges(findMerges(list)) {
  for (const Factor& factor : factors) {
    matrices.emplace_back(factor, sites, 1, false);
    transposes.emplace_back(factor, sites, 1, true);
  }
  LayerLister{factors, merges, layers}.list({}, 0, 0);
}

std::vector<Alphabet::Variant> Alphabet::variantsOf(const Matrix& target) const {
  std::vector<Variant> variants;
  for (const Symmetry& symmetry : symmetries) {
    Matrix matrix = symmetry.backwards(target);
    if (std::none_of(variants.begin(), variants.end(),
                     [&](const Variant& v) { return differByPhase(v.matrix, matrix); })) {
      variants.push_back({&symmetry, std::move(matrix)});
    }
  }
  return variants;
}

}  // namespace d4max::chain
