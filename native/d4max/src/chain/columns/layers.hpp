// Every set of factors on disjoint sites, as a tree in which a child adds one factor to its parent. Walking it applies
// one factor for each layer. Diagonal factors come last, so a layer is a stem without any, and a diagonal ending.
#pragma once

#include <array>
#include <span>

#include "chain/columns/goal.hpp"
#include "chain/columns/pairs.hpp"

namespace d4max::chain::columns {

class Layers {
 public:
  struct Layer {
    std::span<const uint32_t> sequence() const { return {factors.data(), length}; }

    std::array<uint32_t, Shape::kMaxSites> factors{};
    uint32_t length = 0, cost = 0, busySites = 0;
    uint32_t end = 0;  // of those that extend it, which follow it in the list
  };
  enum class Adding { kAnyFactors, kStems, kEndings };
  // By factor.
  using Flags = std::vector<char>;
  // An image for each length of a layer.
  using Prefixes = std::array<Image, Shape::kMaxSites + 1>;

  Layers(const Goal& goal, const std::vector<Factor>& factors);

  // The first is empty.
  const Layer& operator[](size_t number) const { return layers_[number]; }
  size_t stemCount() const { return stemCount_; }
  void apply(uint32_t layer, Image& image, Image& spare) const;
  // The factors that no cheapest sequence needs after `last` has given `image`: they could move into that layer, merge
  // with a factor of it, or do nothing.
  void findNeedless(uint32_t last, const Image& image, Flags& needless, Image& spare) const;

  // Visits the number and the image of each layer that extends `base`, whose own image is in `prefixes`.
  template <class Visit>
  void forExtensions(uint32_t base, Adding adding, const Flags& needless, Prefixes& prefixes, Visit visit) const {
    for (uint32_t number = base + 1; number < layers_[base].end;) {
      const Layer& layer = layers_[number];
      const uint32_t factor = layer.factors[layer.length - 1];
      const Operation& operation = operations_[factor];
      if (needless[factor] || adding == (operation.isDiagonal ? Adding::kStems : Adding::kEndings)) {
        number = layer.end;
        continue;
      }
      operation.apply(prefixes[layer.length - 1], prefixes[layer.length]);
      visit(number++, prefixes[layer.length]);
    }
  }

 private:
  // A factor on all sites, by its entries that are not zero. Each row has equally many.
  struct Operation {
    struct Term {
      Multiplier value = Multiplier();
      size_t source = 0;
    };
    Operation(const Factor& factor, size_t rowCount);
    void apply(const Image& in, Image& out) const;

    size_t rows, termsPerRow = 0;
    uint32_t sites, cost;
    bool isDiagonal = true;
    std::vector<Term> terms;
    std::vector<uint32_t> mergesWith;  // the factors that after this one make nothing, or one that costs no more
  };
  void list(const Layer& layer, std::span<const uint32_t> candidates);

  const Goal& goal_;
  std::vector<Operation> operations_;
  Buffer<Layer> layers_;
  size_t stemCount_ = 1;
};

}  // namespace d4max::chain::columns
