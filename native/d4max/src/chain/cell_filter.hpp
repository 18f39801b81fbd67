// A Bloom filter on the cells of one level. It is a sixteenth of the index's size, so it stays in the processor's
// cache, and it turns away nearly every look-up that the index would.
#pragma once

#include "chain/nodes.hpp"

namespace d4max::chain {

class CellFilter {
 public:
  CellFilter(const Nodes& nodes, uint32_t begin, uint32_t end) : words_(std::bit_ceil(1 + size_t(end - begin) / 8)) {
    for (uint32_t id = begin; id < end; id++) {
      const uint64_t cell = nodes[id].cell;
      words_[placeOf(cell)] |= bitsOf(cell);
    }
  }

  void prefetch(uint64_t cell) const { __builtin_prefetch(&words_[placeOf(cell)]); }
  bool mayHold(uint64_t cell) const { return !(bitsOf(cell) & ~words_[placeOf(cell)]); }

 private:
  size_t placeOf(uint64_t cell) const { return cell & (words_.size() - 1); }
  static uint64_t bitsOf(uint64_t cell) {
    return uint64_t(1) << (cell >> 58) | uint64_t(1) << (cell >> 52 & 63) | uint64_t(1) << (cell >> 46 & 63);
  }

  Buffer<uint64_t> words_;
};

}  // namespace d4max::chain
