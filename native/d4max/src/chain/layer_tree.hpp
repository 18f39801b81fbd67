// Computes leftᵀ · layer · x for every layer at once. If `left` is a tensor product over the sites, so is leftᵀ · layer
// over the layer's factors, and x can be summed away one factor at a time. Layers that start alike share those sums,
// and each sum halves the vector, so a layer takes a few multiplications however many sites there are.
#pragma once

#include <map>

#include "chain/alphabet.hpp"
#include "chain/walker.hpp"

namespace d4max::chain {

// Four random unit vectors that are tensor products over the sites, and that each symmetry maps to themselves.
class ProductLanes {
 public:
  ProductLanes(const Alphabet& alphabet, uint64_t seed);

  // Of the product over these sites alone, with the first site in the lowest bit of `row`.
  Complex entry(const std::vector<int>& sites, size_t row, size_t lane) const;
  Vectors expanded() const;
  ProductLanes conjugated() const;

 private:
  std::vector<Vectors> bySite_;
};

// The steps are the same for any `left`, but for their weights.
class LayerTree {
 public:
  LayerTree(const Alphabet& alphabet, const ProductLanes& left);
  LayerTree(const LayerTree&) = delete;  // the steps point into it

  std::span<const Contraction> steps() const { return steps_; }
  // Of the layer that ends at a step.
  Sequence sequenceAt(uint32_t leaf) const;
  uint32_t costAt(uint32_t leaf) const { return paths_[leaf].cost; }
  uint64_t membersAt(uint32_t leaf) const { return paths_[leaf].members; }
  // For a unit vector x, single precision moves no modulus by more than this.
  double rounding() const { return rounding_; }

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

  size_t factors_;
  std::vector<Choice> choices_;  // the factors, and then the idle sites
  std::map<std::pair<uint32_t, uint32_t>, std::vector<uint16_t>> sources_;
  Buffer<Contraction> steps_;
  Buffer<Path> paths_;  // by step
  double rounding_ = 0;
};

}  // namespace d4max::chain
