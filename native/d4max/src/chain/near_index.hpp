// All products of one level, in single precision, filed in a grid so that those near a matrix are found quickly.
// A coordinate is the modulus of an inner product with a fixed matrix, which ignores phase and never stretches a
// distance. Where the radius is too wide for a grid to help, there is one cell.
#pragma once

#include "chain/table.hpp"

namespace d4max::chain {

class NearIndex {
 public:
  NearIndex(const Table& table, int level, double infidelity, const Budget& budget);

  struct Label {
    uint32_t node, symmetry;
  };
  using Range = std::pair<uint32_t, uint32_t>;

  // A point is a unitary, row by row, as `length` floats of norm one. Adds the buckets with all entries near it.
  void addBucketsNear(const float* point, std::vector<uint32_t>& buckets) const;
  void prefetch(uint32_t bucket) const { __builtin_prefetch(&starts_[bucket]); }
  Range rangeOf(uint32_t bucket) const { return {starts_[bucket], starts_[bucket + 1]}; }
  bool hasGrid() const { return axes_ > 0; }

  const int level;
  const size_t length;
  double comparisonsPerQuery = 0;  // an estimate
  Buffer<float> entries;
  Buffer<Label> labels;

 private:
  // A query may visit two cells along each axis, and so 64 in all.
  static constexpr size_t kMaxAxes = 6;

  void chooseGrid(size_t count, size_t size);
  float coordinate(const float* point, size_t axis) const;
  uint32_t bucketOf(uint64_t cell) const { return uint32_t(mix(cell) & (starts_.size() - 2)); }

  size_t axes_ = 0;
  float radius_, density_ = 0;
  std::vector<float> directions_;
  Buffer<uint32_t> starts_;
};

}  // namespace d4max::chain
