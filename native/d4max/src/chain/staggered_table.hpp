// The distinct products of a row of layers in which some sites must idle. Such a table depends on the layers' free
// sites and not on the target, and rows that start alike share their first tables, so the tables form a tree.
#pragma once

#include <map>
#include <memory>

#include "chain/alphabet.hpp"
#include "chain/walker.hpp"
#include "support/budget.hpp"

namespace d4max::chain {

// Bit i is set if site i may have a factor.
using SiteMask = uint32_t;

// An alphabet, and four pairs of random unit vectors. A product A is known by the four numbers |leftᵀ A right|.
struct ProbedAlphabet {
  ProbedAlphabet(const std::vector<Factor>& factors, int sites);

  // The layers that use these sites alone, the empty one first.
  const std::vector<uint32_t>& layersOn(SiteMask free) const { return layersByMask[free]; }

  Alphabet alphabet;
  // All lanes of `left` are equal, so that one vector serves a look-up.
  Vectors left, right;
  std::vector<std::vector<uint32_t>> layersByMask;
};

class StaggeredTable {
 public:
  // The first two of a product's four numbers.
  using Point = std::array<float, 2>;

  // The table of no layers.
  explicit StaggeredTable(const ProbedAlphabet& probed);

  // The table with one more layer. It is made at the first call, and kept.
  StaggeredTable& followedBy(SiteMask free, const Budget& budget);

  uint32_t size() const { return uint32_t(entries_.size()); }
  uint32_t costOf(uint32_t id) const { return entries_[id].cost; }
  // A cheapest way to the product, as the number of each layer in the alphabet.
  std::vector<uint32_t> layersOf(uint32_t id) const;
  Sequence sequenceOf(uint32_t id) const;

  // For each product B, the vector B · conj(left), as its real parts and then its imaginary parts.
  const Buffer<float>& leftImages(const Budget& budget);

  // Looking up needs the index, which is made once.
  void makeIndex();
  // Visits each product whose point is within `reach` on both axes. The reach must be below kCellWidth / 2.
  template <class Visit>
  void forNear(Point point, float reach, Visit visit) const {
    for (int32_t x = coordinate(point[0] - reach); x <= coordinate(point[0] + reach); x++) {
      for (int32_t y = coordinate(point[1] - reach); y <= coordinate(point[1] + reach); y++) {
        const uint64_t hash = hashOf(x, y), bit = hash & (64 * occupied_.size() - 1);
        if (!(occupied_[bit / 64] >> bit % 64 & 1)) continue;
        for (uint32_t id = firstInCell_[hash & (firstInCell_.size() - 1)]; id != kNone; id = nextInCell_[id]) {
          const Point& found = entries_[id].point;
          if (std::abs(found[0] - point[0]) <= reach && std::abs(found[1] - point[1]) <= reach) visit(id);
        }
      }
    }
  }

  static constexpr float kCellWidth = 1.0f / (1 << 12);

 private:
  static constexpr uint32_t kNone = ~0u;
  struct Entry {
    uint32_t parent, layer, cost;
    Point point;
  };

  StaggeredTable(const StaggeredTable& parent, SiteMask free, const Budget& budget);
  uint64_t needlessAfter(uint32_t id) const;
  static int32_t coordinate(float value) { return int32_t(value / kCellWidth + 1); }
  static uint64_t hashOf(int32_t x, int32_t y) {
    return (uint64_t(x) * 0x9E3779B97F4A7C15 + uint64_t(y) * 0xC2B2AE3D27D4EB4F) >> 24;
  }

  const ProbedAlphabet& probed_;
  const StaggeredTable* parent_ = nullptr;
  uint64_t allowedFactors_ = 0;  // of the last layer
  Buffer<Entry> entries_;
  std::map<SiteMask, std::unique_ptr<StaggeredTable>> children_;
  Buffer<float> leftImages_;
  Buffer<uint64_t> occupied_;  // a bit for each hash of a cell, which turns most look-ups away within the cache
  Buffer<uint32_t> firstInCell_, nextInCell_;
};

}  // namespace d4max::chain
