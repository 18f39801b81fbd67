#include "chain/frontier.hpp"

#include <algorithm>

#include "support/parallel.hpp"

namespace d4max::chain {
namespace {

constexpr size_t kChunkBytes = 512 << 10;            // a chunk's vectors stay in the second-level cache
constexpr size_t kMostPerChunk = 1 << 22;            // the children between looks at the clock
constexpr size_t kBatch = 1024, kLeavesAtOnce = 32;  // spread the cost of a call over many hashes
constexpr size_t kMostCellsNear = size_t(1) << Pack::kLanes;

// Writes the child's hash in each cell but the first of those from `low` to `high`.
HashedChild* addNeighbours(uint64_t low, uint64_t high, Child child, HashedChild* out) {
  const uint64_t crossed = high - low;
  for (uint64_t subset = crossed; subset; subset = (subset - 1) & crossed) *out++ = {mix(low + subset), child};
  return out;
}

}  // namespace

// Takes a run of parents down the layer tree, eight vectors at a time.
class Frontier::Hasher {
 public:
  Hasher(const Frontier& frontier, Grid grid, const Take& take)
      : table_(frontier.table_),
        tree_(frontier.tree_),
        rows_(frontier.starts_.rows),
        starts_(uint32_t(frontier.starts_.groups)),
        grid_(grid),
        take_(take),
        walker_(table_, frontier.level_, frontier.starts_),
        slabs_(2 * rows_) {}

  void operator()(size_t from, size_t to) {
    walkParents(uint32_t(from), uint32_t(to));
    // Parents that end alike have the same layers to skip.
    std::ranges::sort(parents_, {}, &Parent::needless);
    for (const Parent& parent : parents_) {
      for (uint32_t start = 0; start < starts_; start++) {
        vectors_[used_] = &states_[(parent.place * starts_ + start) * rows_];
        slots_[used_++] = {parent.needless, parent.id, start};
        if (used_ == Slab::kSlots) hashSlots();
      }
    }
    if (used_) hashSlots();
    flush();
  }

 private:
  struct Parent {
    uint64_t needless;
    uint32_t id, place;
  };
  struct Slot {
    uint64_t needless;
    uint32_t parent, start;
  };

  void walkParents(uint32_t from, uint32_t to) {
    parents_.clear();
    states_.resize((to - from) * starts_ * rows_);
    ShortPack* out = states_.data();
    for (uint32_t id = from; id < to; id++) {
      if (!table_.nodes[id].isLive()) continue;
      parents_.push_back({table_.alphabet.layers[table_.nodes[id].layer].needlessNext, id, uint32_t(parents_.size())});
      for (const Pack& pack : walker_.walk(id).packs) {
        std::copy_n(pack.re, Pack::kLanes, out->re);
        std::copy_n(pack.im, Pack::kLanes, out->im);
        out++;
      }
    }
  }

  void hashSlots() {
    std::fill(vectors_.begin() + used_, vectors_.end(), vectors_[0]);
    kKernels.interleave(vectors_.data(), rows_, &slabs_[rows_]);
    uint64_t needless = ~uint64_t(0);
    for (size_t i = 0; i < used_; i++) needless &= slots_[i].needless;
    for (uint32_t at = 0; at < tree_.steps().size();) {
      const size_t count = kKernels.descend(tree_.steps(), &at, needless, slabs_.data(), grid_, spots_);
      for (size_t i = 0; i < count; i++) add(spots_[i]);
      if (filled_ >= kBatch) flush();
    }
    used_ = 0;
  }

  void add(const Spots& spots) {
    const uint64_t members = tree_.membersAt(spots.step);
    const size_t used = used_;
    HashedChild* out = &hashes_[filled_];
    for (size_t i = 0; i < used; i++) {
      const Child child{slots_[i].start, slots_[i].parent, spots.step};
      const bool isNeeded = !(slots_[i].needless & members);
      *out = {mix(spots.low[i]), child};
      out += isNeeded;
      if (spots.low[i] != spots.high[i] && isNeeded) out = addNeighbours(spots.low[i], spots.high[i], child, out);
    }
    filled_ = size_t(out - hashes_.data());
  }

  void flush() { take_(std::span(hashes_).first(std::exchange(filled_, 0))); }

  const Table& table_;
  const LayerTree& tree_;
  size_t rows_;
  uint32_t starts_;
  Grid grid_;
  const Take& take_;
  NodeWalker walker_;
  Buffer<ShortPack> states_;
  std::vector<Parent> parents_;
  std::array<Slot, Slab::kSlots> slots_;
  std::array<const ShortPack*, Slab::kSlots> vectors_;
  Buffer<Slab> slabs_;
  std::array<Spots, kLeavesAtOnce> spots_;
  std::vector<HashedChild> hashes_{kBatch + kLeavesAtOnce * Slab::kSlots * kMostCellsNear};
  size_t used_ = 0, filled_ = 0;
};

Frontier::Frontier(const Table& table, int parentLevel, const ProductLanes& left, Vectors starts)
    : table_(table), level_(parentLevel), tree_(table.alphabet, left), starts_(std::move(starts)) {
  const auto& layers = table.alphabet.layers;
  std::vector<size_t> endingIn(layers.size());
  for (uint32_t id = table.begin(level_); id < table.end(level_); id++) {
    if (table.nodes[id].isLive()) endingIn[table.nodes[id].layer]++;
  }
  for (size_t last = 0; last < layers.size(); last++) {
    if (!endingIn[last]) continue;
    auto mayFollow = [&](const Alphabet::Layer& next) { return layers[last].mayPrecede(next); };
    size_ += endingIn[last] * size_t(std::count_if(layers.begin() + 1, layers.end(), mayFollow)) * starts_.groups;
  }
}

void Frontier::stream(Grid grid, const Budget& budget, const Take& take) const {
  const size_t thatFit = kChunkBytes / (starts_.packs.size() * sizeof(ShortPack));
  const size_t thatAreQuick = kMostPerChunk / (table_.alphabet.layers.size() * starts_.groups);
  forChunks(table_.begin(level_), table_.end(level_), std::max<size_t>(1, std::min(thatFit, thatAreQuick)), budget,
            [&] { return Hasher(*this, grid, take); });
}

}  // namespace d4max::chain
