// A Bloom filter on cells, with the bits of each in one word. It is far smaller than an index, so it stays in the
// processor's cache, and it turns away nearly every look-up that the index would.
#pragma once

#include <array>

#include "support/hash.hpp"
#include "support/memory.hpp"

namespace d4max::chain {

class CellFilter {
 public:
  // Takes at least a byte for each cell.
  explicit CellFilter(size_t cells) : words_(std::bit_ceil(1 + cells / 8)) {}

  // Threads may add side by side.
  void add(uint64_t cell) { __atomic_fetch_or(&words_[placeOf(cell)], bitsOf(cell), __ATOMIC_RELAXED); }
  void prefetch(uint64_t cell) const { __builtin_prefetch(&words_[placeOf(cell)]); }
  bool mayHold(uint64_t cell) const { return !(bitsOf(cell) & ~words_[placeOf(cell)]); }

 private:
  size_t placeOf(uint64_t cell) const { return cell & (words_.size() - 1); }
  static uint64_t bitsOf(uint64_t cell) { return std::rotl(kPatterns[cell >> 54], int(cell >> 48 & 63)); }

  // Words with five bits set. Looking one up is quicker than setting the bits.
  static inline const std::array<uint64_t, 1024> kPatterns = [] {
    std::array<uint64_t, 1024> patterns{};
    Random random(7);
    for (uint64_t& pattern : patterns) {
      while (std::popcount(pattern) < 5) pattern |= uint64_t(1) << random.next() % 64;
    }
    return patterns;
  }();

  Buffer<uint64_t> words_;
};

}  // namespace d4max::chain
