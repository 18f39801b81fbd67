// The distinct images of some columns under all words, level by level, each with a cheapest word of least depth.
// A node stores its parent and its last layer, and its image is multiplied out when it is needed. A sketch only
// proposes that two images are one: their entries decide.
#pragma once

#include <functional>

#include "chain/alphabet.hpp"
#include "chain/sketches.hpp"

namespace d4max::chain {

class Images {
 public:
  // The last layer of a word, and the node that it follows.
  struct Node {
    uint32_t parent, layer, cost;
  };
  // Room for the products of one thread.
  struct Scratch {
    std::vector<Image> prefixes;
    Image spare;
  };
  using Visitor = std::function<void(const Node&, const Image&)>;

  Images(const ColumnObjective& objective, const std::vector<Factor>& factors, const Image& root);

  // The nodes of the last level. It is empty once every image has been seen.
  size_t begin() const { return begin_; }
  size_t end() const { return nodes_.size(); }
  const Node& node(size_t number) const { return nodes_[number]; }
  Word wordOf(Node node) const;
  void multiplyOut(const Node& node, Image& image, Image& spare) const;

  // Visits what one more layer makes of a node, but for layers that a shorter or earlier word does as well as.
  void forChildren(size_t parent, Scratch& scratch, const Visitor& visit) const;
  void grow(const Budget& budget);
  // Over the last level.
  const SketchTree& tree(const Budget& budget);

  const Sketcher sketcher;

 private:
  // A factor on all sites, by its entries that are not zero. Each row has equally many.
  struct Operation {
    Operation(const Factor& factor, int sites);
    void apply(const Image& in, Image& out) const;

    size_t rows, termsPerRow = 0;
    std::vector<uint32_t> sources;
    std::vector<Complex> values;
  };
  struct Slot {
    uint32_t key = 0, nodePlusOne = 0;
  };
  bool areOne(const Image& a, const Image& b) const;
  void add(const Node& node, const Image& image, size_t levelBegin);
  void widenSlots();

  const ColumnObjective& objective_;
  const Image root_;
  const Alphabet alphabet_;
  std::vector<Operation> operations_;
  Buffer<Node> nodes_;
  Buffer<Slot> slots_;
  Buffer<SketchTree::Point> points_;
  std::optional<SketchTree> tree_;
  size_t begin_ = 0;
  Image known_, spare_;
};

}  // namespace d4max::chain
