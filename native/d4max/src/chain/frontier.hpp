// A frontier is the sequences that a hash tree adds to some of a table's. They are hashed without being stored. A hash
// is far cheaper than a fingerprint, which has a lane for each renaming. In return it cannot tell A from A times a
// renaming, so it only filters.
#pragma once

#include <functional>

#include "chain/hash_tree.hpp"
#include "chain/table.hpp"

namespace d4max::chain {

// A parent's sequence and a leaf of the tree, applied to one of several starts. The parent is a node or a stem.
struct Child {
  uint32_t start, parent, leaf;
  auto operator<=>(const Child&) const = default;
};

struct HashedChild {
  uint64_t cell;
  Child child;
};

// A node's sequence and a further layer, which may be the empty one, applied to one start.
struct Stem {
  uint32_t start, node, layer;
  uint64_t needless;  // the factors that need not follow
};

class Frontier {
 public:
  // The children of a level, as Table would grow them, with no repeats removed. `starts` has four vectors for each.
  Frontier(const Table& table, const HashTree& tree, Vectors starts, int parentLevel);
  // The children of some stems, which are sorted.
  Frontier(const Table& table, const HashTree& tree, Vectors starts, std::span<const Stem> stems);

  // Children times starts.
  size_t size() const { return size_; }
  size_t rows() const { return starts_.rows; }
  const HashTree& tree() const { return tree_; }
  Stem stemOf(const Child& child) const;

  // Passes on every child's hash, in batches and from several threads. A child within the grid's margin of other
  // cells comes once for each.
  using Take = std::function<void(std::span<const HashedChild>)>;
  void stream(Grid grid, const Budget& budget, const Take& take) const;

 private:
  class Hasher;
  class LevelWorker;
  class StemWorker;

  const Table& table_;
  const HashTree& tree_;
  Vectors starts_;
  std::optional<int> level_;
  std::span<const Stem> stems_;
  size_t size_ = 0;
};

}  // namespace d4max::chain
