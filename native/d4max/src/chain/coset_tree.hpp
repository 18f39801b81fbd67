// Gives one hash to all sequences that differ only in factors of some subgroup at their end: to a whole coset.
//
// A monomial matrix, such as T or CX, only moves the entries of a vector and turns their phases, so it leaves Σ |x|⁴ as
// it is. A diagonal factor on one site leaves that sum as it is even with a weight on each entry. It also turns the
// product of an entry and its opposite, the one with every bit flipped, by one phase for all entries. The weights then
// tell permutations apart, and a sum of those products the other diagonal matrices, such as CCZ.
//
// The tree has a step for each coset of the last one or two layers. A step applies one factor from outside the
// subgroup, and with it those factors of the subgroup that lie before it, which it keeps from the end.
#pragma once

#include <map>

#include "chain/alphabet.hpp"
#include "chain/hash_tree.hpp"
#include "chain/walker.hpp"

namespace d4max::chain {

enum class Subgroup { kMonomial, kSitePhases };

// Four random unit vectors that each symmetry maps to themselves.
Vectors symmetricLanes(const Alphabet& alphabet);

class CosetTree : public HashTree {
 public:
  // `layerCount` is 1 or 2.
  CosetTree(const Alphabet& alphabet, Subgroup subgroup, int layerCount);

  // False if there are too many cosets to list. The tree is then of no use.
  bool isComplete() const { return isComplete_; }
  int layerCount() const { return layerCount_; }
  // Of the factors in `settled`, the sequences of a coset have just `first` in their first layer and `last` in their
  // last.
  struct Masks {
    uint64_t settled, first, last;
  };
  Masks masksAt(uint32_t leaf) const;

  size_t stepCount() const override { return steps_.size(); }
  uint64_t membersAt(uint32_t leaf) const override { return cosets_[leaf].firstMembers; }
  size_t leafCount(uint64_t needless) const override;
  size_t slabCount() const override { return (2 + height_) * alphabet_.size; }
  size_t descend(uint32_t* at, uint64_t needless, Slab* slabs, Grid grid, std::span<Spots> out) const override;
  double driftAt(double distance) const override;
  double spread() const override;

 private:
  // The factors that the sequences of a coset share, in their first layer and in their second.
  struct Coset {
    uint64_t firstMembers = 0, secondMembers = 0;
    uint32_t firstSites = 0, secondSites = 0;
  };
  // The way to a step.
  struct Path {
    Coset coset;
    uint64_t merging = 0;  // the factors that merge with one of the first layer
    uint32_t height = 0;
    double rounding = 0;
  };

  // Adds a step that applies `block`, and after it all that build on it. Factors are added in ascending order, to the
  // first layer from `nextFirst` on, and then to the second from `nextSecond` on.
  void branch(Path path, const Sequence& block, uint32_t nextFirst, uint32_t nextSecond);
  // Branches for `factor` in the second layer, with each choice of factors of the subgroup before it, from `next` on.
  void branchOnSecond(const Path& path, uint32_t factor, Sequence block, uint32_t next);
  Path withFirst(Path path, uint32_t factor) const;
  const std::vector<ShortTerm>& termsOf(const Sequence& block);
  uint64_t factorsOn(uint32_t sites) const;

  const Alphabet& alphabet_;
  int layerCount_;
  std::vector<bool> isInSubgroup_;      // by factor
  uint64_t outsideMembers_ = 0;         // the factors that are not
  std::vector<RowWeights> rowWeights_;  // as Kernels::descendCosets takes them
  std::map<Sequence, std::vector<ShortTerm>> terms_;
  Buffer<CosetStep> steps_;
  Buffer<Coset> cosets_;  // by step
  uint32_t height_ = 0;
  double rounding_ = 0;
  bool isComplete_ = true;
};

}  // namespace d4max::chain
