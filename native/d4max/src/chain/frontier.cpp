#include "chain/frontier.hpp"

#include <algorithm>

#include "support/parallel.hpp"

namespace d4max::chain {
namespace {

constexpr size_t kChunkBytes = 256 << 10;            // a chunk's vectors stay in the second-level cache
constexpr size_t kHashesPerChunk = 1 << 16;          // about a millisecond, for which it pays to start a thread
constexpr size_t kBatch = 1024, kLeavesAtOnce = 32;  // spread the cost of a call over many hashes
constexpr size_t kMostCellsNear = size_t(1) << Pack::kLanes;

// Writes the child's hash in each cell but the first of those from `low` to `high`.
HashedChild* addNeighbours(uint64_t low, uint64_t high, Child child, HashedChild* out) {
  const uint64_t crossed = high - low;
  for (uint64_t subset = crossed; subset; subset = (subset - 1) & crossed) *out++ = {mix(low + subset), child};
  return out;
}

}  // namespace

// Takes vectors down the tree, eight at a time.
class Frontier::Hasher {
 public:
  Hasher(const Frontier& frontier, Grid grid, const Budget& budget, const Take& take)
      : tree_(frontier.tree_),
        rows_(frontier.starts_.rows),
        grid_(grid),
        budget_(budget),
        take_(take),
        slabs_(tree_.slabCount()) {}

  // Adds a parent's vectors, which belong to the starts from `firstStart` on.
  void add(uint32_t parent, uint64_t needless, const Vectors& vectors, uint32_t firstStart) {
    parents_.push_back({needless, parent, firstStart, uint32_t(vectors.groups), uint32_t(filledStates_)});
    if (filledStates_ + vectors.packs.size() > states_.size()) states_.resize(filledStates_ + vectors.packs.size());
    for (const Pack& pack : vectors.packs) {
      ShortPack& out = states_[filledStates_++];
      std::copy_n(pack.re, Pack::kLanes, out.re);
      std::copy_n(pack.im, Pack::kLanes, out.im);
    }
  }

  // Hashes all that was added.
  void finish() {
    // Parents that end alike have the same leaves to skip.
    std::ranges::sort(parents_, {}, &Parent::needless);
    for (const Parent& parent : parents_) {
      for (uint32_t i = 0; i < parent.startCount; i++) {
        vectors_[used_] = &states_[parent.place + i * rows_];
        slots_[used_++] = {parent.needless, parent.id, parent.firstStart + i};
        if (used_ == Slab::kSlots) hashSlots();
      }
    }
    if (used_) hashSlots();
    flush();
    parents_.clear();
    filledStates_ = 0;
  }

 private:
  struct Parent {
    uint64_t needless;
    uint32_t id, firstStart, startCount, place;
  };
  struct Slot {
    uint64_t needless;
    uint32_t parent, start;
  };

  void hashSlots() {
    std::fill(vectors_.begin() + used_, vectors_.end(), vectors_[0]);
    kKernels.interleave(vectors_.data(), rows_, &slabs_[rows_]);
    uint64_t needless = ~uint64_t(0);
    for (size_t i = 0; i < used_; i++) needless &= slots_[i].needless;
    for (uint32_t at = 0; at < tree_.stepCount();) {
      const size_t count = tree_.descend(&at, needless, slabs_.data(), grid_, spots_);
      for (size_t i = 0; i < count; i++) addHashes(spots_[i]);
      if (filled_ >= kBatch) flush();
    }
    used_ = 0;
  }

  void addHashes(const Spots& spots) {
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

  void flush() {
    budget_.checkTime();
    take_(std::span(hashes_).first(std::exchange(filled_, 0)));
  }

  const HashTree& tree_;
  size_t rows_;
  Grid grid_;
  const Budget& budget_;
  const Take& take_;
  Buffer<ShortPack> states_;
  std::vector<Parent> parents_;
  std::array<Slot, Slab::kSlots> slots_{};
  std::array<const ShortPack*, Slab::kSlots> vectors_{};
  Buffer<Slab> slabs_;
  std::array<Spots, kLeavesAtOnce> spots_{};
  std::vector<HashedChild> hashes_{kBatch + kLeavesAtOnce * Slab::kSlots * kMostCellsNear};
  size_t used_ = 0, filled_ = 0, filledStates_ = 0;
};

class Frontier::LevelWorker {
 public:
  LevelWorker(const Frontier& frontier, Hasher hasher)
      : table_(frontier.table_), walker_(table_, *frontier.level_, frontier.starts_), hasher_(std::move(hasher)) {}

  void operator()(size_t from, size_t to) {
    for (auto id = uint32_t(from); id < to; id++) {
      const Node& node = table_.nodes[id];
      if (node.isLive()) hasher_.add(id, table_.alphabet.layers[node.layer].needlessNext, walker_.walk(id), 0);
    }
    hasher_.finish();
  }

 private:
  const Table& table_;
  NodeWalker walker_;
  Hasher hasher_;
};

class Frontier::StemWorker {
 public:
  StemWorker(const Frontier& frontier, Hasher hasher) : frontier_(frontier), hasher_(std::move(hasher)) {}

  void operator()(size_t from, size_t to) {
    const Table& table = frontier_.table_;
    std::optional<Walker> walker;
    size_t nodeLength = 0;
    for (size_t place = from; place < to; place++) {
      const Stem& stem = frontier_.stems_[place];
      const bool isNewStart = place == from || stem.start != frontier_.stems_[place - 1].start;
      if (isNewStart) walker.emplace(table.alphabet.matrices, frontier_.starts_.group(stem.start));
      if (isNewStart || stem.node != frontier_.stems_[place - 1].node) {
        const Sequence sequence = table.sequenceOf(stem.node);
        walker->walk(sequence);
        nodeLength = sequence.size();
      }
      const Vectors& vectors = walker->walk(table.alphabet.layers[stem.layer].sequence(), nodeLength);
      hasher_.add(uint32_t(place), stem.needless, vectors, stem.start);
    }
    hasher_.finish();
  }

 private:
  const Frontier& frontier_;
  Hasher hasher_;
};

Frontier::Frontier(const Table& table, const HashTree& tree, Vectors starts, int parentLevel)
    : table_(table), tree_(tree), starts_(std::move(starts)), level_(parentLevel) {
  for (const auto& [needless, count] : table.endingsOf(parentLevel))
    size_ += count * tree.leafCount(needless) * starts_.groups;
}

Frontier::Frontier(const Table& table, const HashTree& tree, Vectors starts, std::span<const Stem> stems)
    : table_(table), tree_(tree), starts_(std::move(starts)), stems_(stems) {
  std::map<uint64_t, size_t> endings;
  for (const Stem& stem : stems) endings[stem.needless]++;
  for (const auto& [needless, count] : endings) size_ += count * tree.leafCount(needless);
}

Stem Frontier::stemOf(const Child& child) const {
  if (!level_) return stems_[child.parent];
  return {child.start, child.parent, 0, table_.alphabet.layers[table_.nodes[child.parent].layer].needlessNext};
}

void Frontier::stream(Grid grid, const Budget& budget, const Take& take) const {
  const size_t parents = level_ ? table_.size(*level_) : stems_.size(), starts = level_ ? starts_.groups : 1;
  // Many vectors in a chunk let those that share a slab have the same leaves to skip.
  constexpr size_t kLeastVectors = 32 * Slab::kSlots;
  const size_t thatFit = kChunkBytes / (starts * starts_.rows * sizeof(ShortPack));
  const size_t thatPay = std::max(kLeastVectors / starts, kHashesPerChunk * parents / (1 + size_));
  const size_t chunk = std::max<size_t>(1, std::min(thatFit, thatPay));
  if (level_) {
    forChunks(table_.begin(*level_), table_.end(*level_), chunk, budget,
              [&] { return LevelWorker(*this, Hasher(*this, grid, budget, take)); });
  } else {
    forChunks(0, parents, chunk, budget, [&] { return StemWorker(*this, Hasher(*this, grid, budget, take)); });
  }
}

}  // namespace d4max::chain
