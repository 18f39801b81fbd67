#include "chain/symmetry.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

namespace d4max::chain {
namespace {

// Each renaming adds a lane to every fingerprint.
constexpr size_t kMaxRenamings = 24;
// Every permutation of the moved sites is tried, and six have 720.
constexpr int kMaxMovedSites = 6;

std::vector<size_t> indexMapOf(const std::vector<int>& renaming) {
  std::vector<size_t> map(size_t(1) << renaming.size());
  for (size_t i = 0; i < map.size(); i++) {
    for (size_t bit = 0; bit < renaming.size(); bit++) map[i] |= (i >> bit & 1) << renaming[bit];
  }
  return map;
}

Factor imageOf(const Factor& factor, const std::vector<int>& renaming, bool conjugates) {
  Factor image = factor;
  for (int& site : image.sites) site = renaming[site];
  std::sort(image.sites.begin(), image.sites.end());
  std::vector<int> places;
  for (int site : factor.sites) {
    places.push_back(int(std::find(image.sites.begin(), image.sites.end(), renaming[site]) - image.sites.begin()));
  }
  image.matrix = Symmetry{indexMapOf(places), conjugates, {}}.forwards(factor.matrix);
  return image;
}

std::optional<Symmetry> asSymmetry(const std::vector<Factor>& factors, const std::vector<int>& renaming,
                                   bool conjugates) {
  Symmetry symmetry{indexMapOf(renaming), conjugates, {}};
  for (const Factor& factor : factors) {
    const Factor image = imageOf(factor, renaming, conjugates);
    const auto match = std::find_if(factors.begin(), factors.end(), [&](const Factor& other) {
      return other.sites == image.sites && other.cost == image.cost && differByPhase(other.matrix, image.matrix);
    });
    if (match == factors.end()) return {};
    symmetry.factorMap.push_back(uint32_t(match - factors.begin()));
  }
  return symmetry;
}

}  // namespace

Matrix Symmetry::forwards(const Matrix& matrix) const {
  Matrix image(matrix.size);
  for (size_t i = 0; i < matrix.size; i++) {
    for (size_t j = 0; j < matrix.size; j++)
      image(indexMap[i], indexMap[j]) = conjugates ? conj(matrix(i, j)) : matrix(i, j);
  }
  return image;
}

Matrix Symmetry::backwards(const Matrix& matrix) const {
  Symmetry inverse{indexMap, conjugates, {}};
  for (size_t i = 0; i < indexMap.size(); i++) inverse.indexMap[indexMap[i]] = i;
  return inverse.forwards(matrix);
}

Sequence Symmetry::forwards(Sequence sequence) const {
  for (uint32_t& factor : sequence) factor = factorMap[factor];
  return sequence;
}

std::vector<Symmetry> findSymmetries(const std::vector<Factor>& factors, int sites) {
  std::vector<int> renaming(sites);
  std::iota(renaming.begin(), renaming.end(), 0);
  const bool conjugation = asSymmetry(factors, renaming, true).has_value();
  // Those that move only the first sites are a subgroup.
  for (int moved = std::min(sites, kMaxMovedSites);; moved--) {
    std::vector<Symmetry> group;
    size_t renamings = 0;
    std::iota(renaming.begin(), renaming.end(), 0);
    do {
      const auto plain = asSymmetry(factors, renaming, false);
      if (!plain) continue;
      renamings++;
      group.push_back(*plain);
      if (!conjugation) continue;
      const Symmetry mirror = group.size() == 1 ? *asSymmetry(factors, renaming, true) : group[1];
      group.push_back({plain->indexMap, true, plain->forwards(mirror.factorMap)});
    } while (renamings <= kMaxRenamings && std::next_permutation(renaming.begin(), renaming.begin() + moved));
    if (renamings <= kMaxRenamings) return group;
  }
}

}  // namespace d4max::chain
