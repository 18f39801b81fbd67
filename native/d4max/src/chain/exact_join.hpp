// Meet in the middle (Amy, Maslov, Mosca and Roetteler): if the target is A·B, then A†·target is in the table.
// Both halves of a sequence of least depth have least depth too, so each comes from one level.
#pragma once

#include "chain/scorer.hpp"
#include "chain/table.hpp"

namespace d4max::chain {

// The levels of a sequence's two parts. The outer one is walked, and the inner one looked up.
struct Split {
  int outer, inner;
};

// Joins for one target, at any number of depths.
class ExactJoin {
 public:
  ExactJoin(Table& table, const std::vector<Alphabet::Variant>& variants);

  // Proposes the sequences of this split near the target, of which none may cost less than `leastCost`. The scorer's
  // infidelity must be within the fingerprints' reach.
  void run(Split split, uint32_t leastCost, const Budget& budget, Scorer& scorer);

 private:
  Table& table_;
  const std::vector<Alphabet::Variant>& variants_;
  std::vector<Vectors> images_;  // by variant
};

}  // namespace d4max::chain
