// Meet in the middle without storing either half's last level. If the target is B·A, then target·A† and B have one
// hash. The smaller side's hashes fill a Bloom filter, the larger side is streamed past it, and the smaller side
// is streamed again to find the partners of the few that got through. Fingerprints pair those, and the scorer confirms.
#pragma once

#include "chain/exact_join.hpp"
#include "chain/frontier.hpp"

namespace d4max::chain {

class StreamedJoin {
 public:
  // The table must hold the level below each of the split's. The outer half is the one applied first.
  StreamedJoin(const Table& table, const std::vector<Alphabet::Variant>& variants, Split split);

  // The hashes that the target's side takes.
  size_t outerSize() const { return outer_.size(); }

  // Proposes the sequences of this split near the target. The scorer's infidelity must be within the fingerprints'
  // reach. False, with nothing proposed, if hashes sift too little, as for a target that only renames the sites.
  bool run(const Budget& budget, Scorer& scorer) const;

 private:
  // An inner half that got through, with its fingerprint.
  struct Known {
    uint64_t cell;
    Child child;
    uint32_t place;
    Features features;
  };

  Grid gridFor(double infidelity) const;
  Sequence sequenceOf(const Child& child) const;
  uint32_t costOf(const Child& child) const;
  // Sorted by cell.
  Buffer<Known> fingerprint(const Buffer<Child>& inners, const Budget& budget) const;
  void pair(const Buffer<Child>& outers, const Buffer<Known>& inners, const Budget& budget, Scorer& scorer) const;
  void propose(const Child& outer, const Child& inner, const Origin& origin, Scorer& scorer) const;

  const Table& table_;
  const std::vector<Alphabet::Variant>& variants_;
  int depth_;
  ProductLanes left_, right_;
  Frontier outer_, inner_;
};

}  // namespace d4max::chain
