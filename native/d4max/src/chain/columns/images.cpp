#include "chain/columns/images.hpp"

#include "support/hash.hpp"
#include "support/parallel.hpp"

namespace d4max::chain::columns {
namespace {

// Rounding can give equal images two keys. Both are then kept, which costs time and loses nothing.
uint32_t keyOf(const RowHash& hash) {
  uint64_t key = 0;
  for (double value : hash) key = key * 0x9E3779B97F4A7C15ull + uint64_t(int64_t((value + 20.3) * 0x1p34));
  return uint32_t(mix(key));
}

}  // namespace

Images::Images(const Goal& goal, const std::vector<Factor>& factors, const Image& root, Renamings group)
    : layers(goal, factors),
      renamings(std::move(group)),
      hasher(goal, renamings),
      goal_(goal),
      nodes_{{0, 0, 0}},
      entries_(root.begin(), root.end()),
      slots_(1024) {
  hasher.narrow(root, known_);
  const uint32_t key = keyOf(hasher.turned(known_, spare_));
  slots_[key & (slots_.size() - 1)] = {key, 1};
  countChildren();
}

Sequence Images::sequenceOf(Node node) const {
  Sequence sequence;
  for (; node.layer; node = nodes_[node.parent]) {
    const auto layer = layers[node.layer].sequence();
    sequence.insert(sequence.begin(), layer.begin(), layer.end());
  }
  return sequence;
}

void Images::multiplyOut(const Node& node, Image& image, Image& spare) const {
  const size_t size = goal_.start.size(), from = node.parent * size;
  if (from < entries_.size()) {
    image.assign(entries_.data() + from, entries_.data() + from + size);
  } else {
    multiplyOut(nodes_[node.parent], image, spare);
  }
  layers.apply(node.layer, image, spare);
}

void Images::moveTo(size_t number, Cursor& cursor) const {
  if (cursor.number == number) return;
  cursor.number = number;
  cursor.cost = nodes_[number].cost;
  multiplyOut(nodes_[number], cursor.image, cursor.spare);
  layers.findNeedless(nodes_[number].layer, cursor.image, cursor.needless, cursor.spare);
  hasher.narrow(cursor.image, cursor.prefixes[0]);
}

void Images::listChildren(size_t parent, Cursor& cursor, std::vector<Child>& children) const {
  moveTo(parent, cursor);
  auto keep = [&](uint32_t layer, const Image& image) {
    const Node node{uint32_t(parent), layer, cursor.cost + layers[layer].cost};
    children.push_back({node, keyOf(hasher.turned(image, cursor.spare))});
  };
  layers.forExtensions(0, Layers::Adding::kAnyFactors, cursor.needless, cursor.prefixes, keep);
}

void Images::countChildren() {
  Cursor cursor;
  childCount_ = estimateSum(lastLevel().size(), [&](size_t i) {
    moveTo(firstOfLastLevel_ + i, cursor);
    cursor.prefixes[0].clear();  // nothing needs multiplying
    size_t count = 0;
    layers.forExtensions(0, Layers::Adding::kAnyFactors, cursor.needless, cursor.prefixes, [&](auto&&...) { count++; });
    return count;
  });
}

double Images::growthWork() const {
  return childCount_ * (3 + double(goal_.start.size()) / 8 + double(renamings.size()) / 32);
}

void Images::keepEntriesOfLastLevel() {
  if (firstOfLastLevel_ == 0) return;
  entries_.reserve(nodes_.size() * goal_.start.size());
  for (const Node& node : lastLevel()) {
    multiplyOut(node, known_, spare_);
    entries_.insert(entries_.end(), known_.begin(), known_.end());
  }
}

void Images::widenSlots() {
  if (slots_.size() > UINT32_MAX / 2) throw LimitReached("memory");
  Buffer<Slot> wider(2 * slots_.size());
  for (const Slot& slot : slots_) {
    if (!slot.numberPlusOne) continue;
    size_t at = slot.key & (wider.size() - 1);
    while (wider[at].numberPlusOne) at = (at + 1) & (wider.size() - 1);
    wider[at] = slot;
  }
  slots_ = std::move(wider);
}

void Images::add(const Child& child, Buffer<Node>& level) {
  if (3 * (nodes_.size() + level.size()) > 2 * slots_.size()) widenSlots();
  size_t at = child.key & (slots_.size() - 1);
  for (; slots_[at].numberPlusOne; at = (at + 1) & (slots_.size() - 1)) {
    if (slots_[at].key != child.key) continue;
    const size_t number = slots_[at].numberPlusOne - 1;
    const bool isInLevel = number >= nodes_.size();
    Node& known = isInLevel ? level[number - nodes_.size()] : nodes_[number];
    multiplyOut(known, known_, spare_);
    multiplyOut(child.node, offered_, spare_);
    if (!areCopies(goal_, renamings, known_, offered_, spare_)) continue;
    if (isInLevel && child.node.cost < known.cost) known = child.node;
    return;
  }
  level.push_back(child.node);
  slots_[at] = {child.key, uint32_t(nodes_.size() + level.size())};
}

void Images::grow(WorkMeter& meter) {
  constexpr size_t kLookAhead = 8;
  meter.charge(growthWork());
  keepEntriesOfLastLevel();
  Buffer<Node> level;
  Turns turns(firstOfLastLevel_);
  forChunks(firstOfLastLevel_, nodes_.size(), chunkFor(lastLevel().size(), childCount_ / 8), meter.budget, [&] {
    return [&, cursor = Cursor(), children = std::vector<Child>()](size_t from, size_t to) mutable {
      auto list = [&] {
        children.clear();
        for (size_t parent = from; parent < to; parent++) listChildren(parent, cursor, children);
      };
      auto addAll = [&] {
        for (size_t i = 0; i < children.size(); i++) {
          const uint32_t laterKey = children[std::min(i + kLookAhead, children.size() - 1)].key;
          __builtin_prefetch(&slots_[laterKey & (slots_.size() - 1)]);
          if (i % 256 == 0) meter.budget.checkTime();
          add(children[i], level);
        }
      };
      turns.take(from, to, list, addAll);
    };
  });
  keptShare_ = std::min(1.0, double(level.size()) / (childCount_ + 1));
  firstOfLastLevel_ = nodes_.size();
  nodes_.reserve(nodes_.size() + level.size());
  nodes_.insert(nodes_.end(), level.begin(), level.end());
  countChildren();
}

}  // namespace d4max::chain::columns
