#include "chain/nodes.hpp"

#include "support/errors.hpp"

namespace d4max::chain {

void Nodes::index(uint32_t id) {
  const Node& node = (*this)[id];
  if (!node.isLive()) return;
  size_t place = node.cell & mask();
  while (slots_[place]) place = (place + 1) & mask();
  slots_[place] = slotFor(node.cell, id);
}

void Nodes::reserve(size_t count) {
  if (2 * count <= slots_.size()) return;
  if (count >= Node::kReplaced) throw LimitReached("memory");
  slots_ = Buffer<uint64_t>(std::bit_ceil(2 * count));
  for (uint32_t id = 0; id < size_; id++) {
    if (id + 16 < size_) prefetchSlot((*this)[id + 16].cell);
    index(id);
  }
}

void Nodes::store(const Node& node) {
  if (!starts_[segmentOf(size_)]) {
    Node* start = segments_.emplace_back(size_t(1) << shiftFor(size_)).data();
    starts_[segmentOf(size_)] = start;
  }
  at(size_++) = node;
}

void Nodes::append(const Node& node) {
  reserve(size_t(size_) + 1);
  store(node);
  index(size_ - 1);
}

}  // namespace d4max::chain
