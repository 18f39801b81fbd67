// A level's frontier is its children, which are hashed without being stored. The hash of a matrix A is the grid cell of
// four numbers |leftᵀ A right|, for vectors that the symmetries leave as they are, so near matrices have near cells.
// It is far cheaper than a fingerprint, which has a lane for each renaming. In return it cannot tell A from A times a
// renaming, so it only filters.
#pragma once

#include <functional>

#include "chain/layer_tree.hpp"
#include "chain/table.hpp"

namespace d4max::chain {

// A node's sequence and one more layer, applied to one of several starts.
struct Child {
  uint32_t start, parent, leaf;
  auto operator<=>(const Child&) const = default;
};

struct HashedChild {
  uint64_t cell;
  Child child;
};

// The sequences one layer longer than a level's, as Table would grow them, with no repeats removed.
class Frontier {
 public:
  // `starts` has four right vectors for each start.
  Frontier(const Table& table, int parentLevel, const ProductLanes& left, Vectors starts);

  // Children times starts.
  size_t size() const { return size_; }
  const LayerTree& tree() const { return tree_; }

  // Passes on every child's hash, in batches and from several threads. A child within the grid's margin of other
  // cells comes once for each.
  using Take = std::function<void(std::span<const HashedChild>)>;
  void stream(Grid grid, const Budget& budget, const Take& take) const;

 private:
  class Hasher;

  const Table& table_;
  int level_;
  LayerTree tree_;
  Vectors starts_;
  size_t size_ = 0;
};

}  // namespace d4max::chain
