// The two halves of a sequence, which both grow towards the cut between them. If the target is B·A, then A = B†·target.
// The inner half A is a product of the factors, and the outer half B† one of their inverses.
#pragma once

#include "chain/exact_join.hpp"

namespace d4max::chain {

struct Halves {
  // Grows the levels that the estimates need, which lie two below the split's. Each half has a layer at least.
  Halves(Table& table, const std::vector<Alphabet::Variant>& variants, Split split, const Budget& budget,
         const std::string& cacheFolder);

  // The deepest level below this one that is always stored. Symmetries thin the first out so much that it always pays.
  static int baseOf(int level) { return level <= 2 ? level - 1 : level - 2; }
  // The nodes of the level below this one, estimated from its base.
  static double parentCount(Table& table, int level);
  // variant · lanes for each variant, side by side.
  Vectors outerStarts(const Vectors& lanes) const;
  // How far a unit vector's image can lie from that under the target, but for a phase.
  double distanceAt(double infidelity) const;

  Table &inner, &outer;
  const std::vector<Alphabet::Variant>& variants;
  Split split;
  // The sequences in each half's frontier, estimated from its base. The outer ones count once for each variant.
  double innerSize, outerSize;
};

}  // namespace d4max::chain
