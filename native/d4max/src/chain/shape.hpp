// Reads a formula as tr(F · M_d ⋯ M_1), where each M_i is a product of factors on disjoint sites, drawn from one list.
// Each site needs an idle selector, one that copies its wires: that pairs the variables of one cut with the next.
#pragma once

#include "chain/transfer.hpp"

namespace d4max::chain {

struct Shape {
  static constexpr int kMaxSites = 8;

  struct Selectors {
    std::vector<int> idle;     // by site
    std::vector<int> factors;  // by factor
  };

  // The selectors that choose a sequence, each factor in the first layer that can hold it. Empty if they break a
  // clause.
  std::optional<std::vector<int>> selectorsFor(const Formula& formula, const Sequence& sequence) const;
  // The count of a sequence, from the matrices just as they were read.
  Complex count(const Sequence& sequence) const;

  int sites = 0, wiresPerSite = 0;
  std::vector<Factor> factors;
  std::vector<Selectors> layers;
  std::vector<int> entering, leaving;  // the wires before the first layer, and after the last
  Buffer<FixedEntry> fixed;
  std::vector<size_t> selectorClauses;
  std::vector<int> laterUnits;  // unit clauses on selectors that come after a kept first part
};

// All of the shape but its fixed part. Empty if the layers are not of this kind.
std::optional<Shape> readLayers(const Formula& formula, const Layout& layout, const Budget& budget);

// Formulas in a row often differ in their fixed part alone, so the layers that were read last are kept.
class ShapeFinder {
 public:
  // Empty if the formula has another shape.
  std::optional<Shape> find(const Formula& formula, const Budget& budget);

 private:
  std::vector<int> lastSignature_;
  std::optional<Shape> lastLayers_;
};

}  // namespace d4max::chain
