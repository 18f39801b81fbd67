// Computes leftᵀ · layer · x for every layer at once. If `left` is a tensor product over the sites, so is leftᵀ · layer
// over the layer's factors, and x can be summed away one factor at a time. Layers that start alike share those sums,
// and each sum halves the vector, so a layer takes a few multiplications however many sites there are.
#pragma once

#include <map>

#include "chain/alphabet.hpp"
#include "chain/hash_tree.hpp"
#include "chain/walker.hpp"

namespace d4max::chain {

// Four random unit vectors that are tensor products over the sites, and that each symmetry maps to themselves.
class ProductLanes {
 public:
  ProductLanes(const Alphabet& alphabet, uint64_t seed);

  // Of the product over these sites alone, with the first site in the lowest bit of `row`.
  Complex entry(const std::vector<int>& sites, size_t row, size_t lane) const;
  Vectors expanded() const;

 private:
  std::vector<Vectors> bySite_;
};

// Its four numbers are the moduli |leftᵀ · layer · x|.
class LayerTree : public HashTree {
 public:
  LayerTree(const Alphabet& alphabet, const ProductLanes& left);

  // Of the layer that ends at a step.
  Sequence sequenceAt(uint32_t leaf) const;
  uint32_t costAt(uint32_t leaf) const { return paths_[leaf].cost; }

  size_t stepCount() const override { return steps_.size(); }
  uint64_t membersAt(uint32_t leaf) const override { return paths_[leaf].members; }
  size_t leafCount(uint64_t needless) const override;
  size_t slabCount() const override { return 2 * rows_; }
  size_t descend(uint32_t* at, uint64_t needless, Slab* slabs, Grid grid, std::span<Spots> out) const override {
    return kKernels.descend(steps_, at, needless, slabs, grid, out);
  }
  double driftAt(double distance) const override { return distance + rounding_; }
  double spread() const override;

 private:
  static constexpr uint32_t kRoot = ~0u;
  // A factor, or an idle site.
  struct Choice {
    uint32_t siteMask, cost;
    std::vector<ShortPack> weights;
  };
  struct Path {
    uint32_t previous = kRoot, choice = 0, cost = 0, length = 0;
    uint64_t members = 0;
  };

  void addChoice(const Factor& factor, const ProductLanes& left);
  void branch(uint32_t previous, uint32_t sitesLeft);
  const uint16_t* sourcesFor(uint32_t sitesLeft, uint32_t summed);

  size_t rows_, factors_;
  std::vector<Choice> choices_;  // the factors, and then the idle sites
  std::map<std::pair<uint32_t, uint32_t>, std::vector<uint16_t>> sources_;
  Buffer<Contraction> steps_;
  Buffer<Path> paths_;  // by step
  double rounding_ = 0;
};

}  // namespace d4max::chain
