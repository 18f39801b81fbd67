// The entries of a table in the order of their finding, and an index on their keys.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "support/memory.hpp"

namespace d4max::chain {

// A sequence: its parent's, and one more layer.
struct [[gnu::packed, gnu::aligned(4)]] Node {
  static constexpr uint32_t kReplaced = ~0u;
  bool isLive() const { return layer != kReplaced; }

  uint64_t key;  // of the product, up to a phase and the symmetries
  uint32_t parent, layer, cost;
};

class Nodes {
 public:
  uint32_t size() const { return size_; }
  const Node& operator[](uint32_t id) const { return at(id); }

  // Adds a node unless its product is known. A costlier one at `replaceableFrom` or later gives way, but keeps its
  // place, so that nodes stay in the order of their parents. Nothing has changed if this throws LimitReached.
  // `isDuplicate` is asked of each known node with the same key, and says whether the product is the same too.
  template <class IsDuplicate>
  void consider(const Node& node, uint32_t replaceableFrom, IsDuplicate isDuplicate) {
    if (indexed_ < size_ || 2 * size_t(size_) >= slots_.size()) updateIndex();
    size_t place = node.key & mask();
    for (; slots_[place]; place = (place + 1) & mask()) {
      if (slots_[place] >> 32 != node.key >> 32) continue;
      const Node& known = (*this)[idIn(slots_[place])];
      if (known.key != node.key || !isDuplicate(known)) continue;
      if (idIn(slots_[place]) < replaceableFrom || known.cost <= node.cost) return;
      break;
    }
    append(node);
    indexed_++;
    if (slots_[place]) at(idIn(slots_[place])).layer = Node::kReplaced;
    slots_[place] = slotFor(node.key, size_ - 1);
  }
  // Adds a node that is known to be new or replaced. Only an offer needs the index, so the next one will enter it.
  void append(const Node& node);
  // Forgets the nodes from this one on, none of which may be in the index.
  void truncate(uint32_t size) { size_ = size; }

  void prefetchSlot(uint64_t key) const { __builtin_prefetch(&slots_[key & mask()]); }
  void prefetchNode(uint64_t key) const {
    if (const uint64_t slot = slots_[key & mask()]; slot >> 32 == key >> 32 && slot)
      __builtin_prefetch(&(*this)[idIn(slot)]);
  }

 private:
  // Nodes never move, so threads can read the older levels while one of them adds to the newest. Each doubling of
  // the count is cut into eight segments.
  static constexpr uint64_t kFirstIds = 1 << 11;
  static int shiftFor(uint32_t id) { return int(std::bit_width(id + kFirstIds)) - 4; }
  static size_t segmentOf(uint32_t id) { return size_t(shiftFor(id)) * 8 + ((id + kFirstIds) >> shiftFor(id) & 7); }
  Node& at(uint32_t id) const { return starts_[segmentOf(id)][(id + kFirstIds) & ((uint64_t(1) << shiftFor(id)) - 1)]; }

  // A slot has the key's upper half and the node's number plus one, or is zero.
  static uint32_t idIn(uint64_t slot) { return uint32_t(slot) - 1; }
  static uint64_t slotFor(uint64_t key, uint32_t id) { return (key >> 32 << 32) | (id + 1); }
  size_t mask() const { return slots_.size() - 1; }
  // Enters the nodes that are missing, and leaves room for one more.
  void updateIndex();

  std::vector<Buffer<Node>> segments_;
  std::array<Node*, 256> starts_{};
  Buffer<uint64_t> slots_ = Buffer<uint64_t>(16);
  uint32_t size_ = 0, indexed_ = 0;
};

}  // namespace d4max::chain
