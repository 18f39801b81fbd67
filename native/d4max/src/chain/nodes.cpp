#include "chain/nodes.hpp"

#include "support/errors.hpp"

namespace d4max::chain {

void Nodes::updateIndex() {
  if (2 * size_t(size_) >= slots_.size()) {
    slots_ = Buffer<uint64_t>(std::bit_ceil(2 * size_t(size_) + 2));
    indexed_ = 0;
  }
  for (; indexed_ < size_; indexed_++) {
    if (indexed_ + 16 < size_) prefetchSlot(at(indexed_ + 16).key);
    const Node& node = at(indexed_);
    if (!node.isLive()) continue;
    size_t place = node.key & mask();
    while (slots_[place]) place = (place + 1) & mask();
    slots_[place] = slotFor(node.key, indexed_);
  }
}

void Nodes::append(const Node& node) {
  if (size_ + 1 >= Node::kReplaced) throw LimitReached("memory");
  if (!starts_[segmentOf(size_)]) {
    Node* start = segments_.emplace_back(size_t(1) << shiftFor(size_)).data();
    starts_[segmentOf(size_)] = start;
  }
  at(size_++) = node;
}

}  // namespace d4max::chain
