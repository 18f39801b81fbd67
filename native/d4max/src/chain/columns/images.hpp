// The distinct images of some columns under all sequences, level by level, each with a cheapest sequence of least
// depth. A node is a parent and a last layer, and only parents keep their entries. A hash proposes that two images are
// one, and their entries decide.
#pragma once

#include "chain/columns/layers.hpp"
#include "chain/columns/row_hash.hpp"
#include "chain/columns/work_meter.hpp"

namespace d4max::chain::columns {

// A sequence, whether stored or not: a stored one, and one more layer.
struct Node {
  uint32_t parent, layer, cost;
  auto operator<=>(const Node&) const = default;
};

class Images {
 public:
  // One thread's place at a stored node.
  struct Cursor {
    std::optional<size_t> number;
    uint32_t cost = 0;
    Image image, spare;
    Layers::Flags needless;
    Layers::Prefixes prefixes;
  };

  // Of the copies that `renamings` make of an image, one is kept.
  Images(const Goal& goal, const std::vector<Factor>& factors, const Image& root, Renamings renamings);

  // Empty once every image has been seen. Its nodes have the numbers from firstOfLastLevel() on.
  std::span<const Node> lastLevel() const { return std::span(nodes_).subspan(firstOfLastLevel_); }
  size_t firstOfLastLevel() const { return firstOfLastLevel_; }
  Sequence sequenceOf(Node node) const;
  void multiplyOut(const Node& node, Image& image, Image& spare) const;
  void moveTo(size_t number, Cursor& cursor) const;

  // Estimates of the sequences that grow() will try, of the nodes that it will keep, and of its work.
  double childCount() const { return childCount_; }
  double nextLevelSize() const { return childCount_ * keptShare_; }
  double growthWork() const;
  void grow(WorkMeter& meter);

  const Layers layers;
  const Renamings renamings;
  const RowHasher hasher;

 private:
  struct Slot {
    uint32_t key = 0, numberPlusOne = 0;
  };
  struct Child {
    Node node;
    uint32_t key;
  };
  void listChildren(size_t parent, Cursor& cursor, std::vector<Child>& children) const;
  void countChildren();
  void keepEntriesOfLastLevel();
  void add(const Child& child, Buffer<Node>& level);
  void widenSlots();

  const Goal& goal_;
  Buffer<Node> nodes_;
  Buffer<Complex> entries_;  // of the root, and of all nodes before the last level
  Buffer<Slot> slots_;
  size_t firstOfLastLevel_ = 0;
  double childCount_ = 0, keptShare_ = 1;
  Image known_, offered_, spare_;
};

}  // namespace d4max::chain::columns
