// Finds the nodes of one level by the cells of their fingerprints.
#pragma once

#include "chain/cell_filter.hpp"
#include "chain/nodes.hpp"

namespace d4max::chain {

class CellIndex {
 public:
  // `cells` has one for each node from `begin` on.
  CellIndex(const Nodes& nodes, uint32_t begin, const Buffer<uint64_t>& cells)
      : filter_(cells.size()), slots_(std::bit_ceil(1 + cells.size() * 3 / 2)) {
    // How early a slot is prefetched.
    constexpr size_t kLookAhead = 16;
    for (uint32_t i = 0; i < cells.size(); i++) {
      if (i + kLookAhead < cells.size()) {
        filter_.prefetch(cells[i + kLookAhead]);
        __builtin_prefetch(&slots_[cells[i + kLookAhead] & mask()]);
      }
      if (!nodes[begin + i].isLive()) continue;
      filter_.add(cells[i]);
      size_t place = cells[i] & mask();
      while (slots_[place].idPlusOne) place = (place + 1) & mask();
      slots_[place] = {tagOf(cells[i]), begin + i + 1};
    }
  }

  void prefetch(uint64_t cell) const { filter_.prefetch(cell); }

  // Now and then it visits a node of another cell too.
  template <class Visit>
  void forEachIn(uint64_t cell, Visit visit) const {
    if (!filter_.mayHold(cell)) return;
    for (size_t place = cell & mask(); slots_[place].idPlusOne; place = (place + 1) & mask()) {
      if (slots_[place].tag == tagOf(cell)) visit(slots_[place].idPlusOne - 1);
    }
  }

 private:
  struct Slot {
    uint32_t tag = 0, idPlusOne = 0;
  };
  static uint32_t tagOf(uint64_t cell) { return uint32_t(cell >> 32); }
  size_t mask() const { return slots_.size() - 1; }

  CellFilter filter_;
  Buffer<Slot> slots_;
};

}  // namespace d4max::chain
