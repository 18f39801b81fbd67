// A tree of steps that takes a vector through many last layers at once. At each leaf it gives four numbers that the
// symmetries and a phase leave as they are. Their grid cell is a locality-sensitive hash of the product.
#pragma once

#include "chain/kernels.hpp"

namespace d4max::chain {

class HashTree {
 public:
  HashTree() = default;
  HashTree(const HashTree&) = delete;  // the steps point into it
  virtual ~HashTree() = default;

  virtual size_t stepCount() const = 0;
  // The factors that a leaf applies first, as in Alphabet::Layer.
  virtual uint64_t membersAt(uint32_t leaf) const = 0;
  // Of the leaves that have none of these members.
  virtual size_t leafCount(uint64_t needless) const = 0;

  // The room that `descend` needs. The vector of r rows goes in at slab r.
  virtual size_t slabCount() const = 0;
  // As Kernels::descend.
  virtual size_t descend(uint32_t* at, uint64_t needless, Slab* slabs, Grid grid, std::span<Spots> out) const = 0;

  // How far a number can be from the true one of a unit vector this far away, with single precision included.
  virtual double driftAt(double distance) const = 0;
  // About the range over which a number varies.
  virtual double spread() const = 0;
};

}  // namespace d4max::chain
