// Level k holds a cheapest sequence for each product whose least depth is k, one for each orbit under the symmetries.
// The table is the same whatever the thread count, and whether it was grown in one go, in pieces or read from disk.
#pragma once

#include <map>
#include <memory>
#include <string>

#include "chain/cell_index.hpp"
#include "chain/coset_tree.hpp"
#include "chain/exact_keys.hpp"
#include "chain/fingerprint.hpp"
#include "chain/nodes.hpp"
#include "chain/store.hpp"
#include "support/budget.hpp"

namespace d4max::chain {

class Table {
 public:
  Table(const std::vector<Factor>& factors, int sites);

  // Completes the levels up to this one. After LimitReached, a later call goes on from where it stopped.
  void growTo(int level, const Budget& budget, const std::string& cacheFolder);

  int completeLevels() const { return int(starts_.size()) - 1; }
  uint32_t begin(int level) const { return starts_[level]; }
  uint32_t end(int level) const { return starts_[level + 1]; }
  size_t size(int level) const { return end(level) - begin(level); }
  Sequence sequenceOf(uint32_t id) const { return sequenceOf(nodes[id]); }
  Sequence sequenceOf(uint32_t id, uint32_t nextLayer) const;
  // For a complete level, how many of its nodes have each set of factors that need not follow.
  std::map<uint64_t, size_t> endingsOf(int level) const;

  // These four are made at the first call, and kept. The level must be complete.
  const CellIndex& cellsOf(int level, const Budget& budget);
  size_t childCount(int level);
  const CosetTree& cosetTree(Subgroup subgroup, int layerCount);
  // The table of the factors' inverses. That is this one, if each factor has its inverse among them at the same cost.
  Table& ofInverses();
  // The inverse of a sequence of that table, as one of this.
  Sequence undoing(Sequence sequence) const;

  // Whether products are told apart in exact arithmetic.
  bool isExact() const { return exactKeys_.has_value(); }

  const Alphabet alphabet;
  const Fingerprinter fingerprinter;
  Nodes nodes;

 private:
  bool load(const store::Place& place);
  template <class Keys>
  void grow(const Keys& keys, const Budget& budget);
  Sequence sequenceOf(const Node& last) const;

  const std::optional<ExactKeys> exactKeys_;
  std::vector<uint32_t> starts_{0, 1};
  std::map<int, CellIndex> cells_;
  std::map<int, size_t> childCounts_;
  std::map<std::pair<Subgroup, int>, CosetTree> cosetTrees_;
  const std::optional<std::vector<uint32_t>> inverseFactors_;  // by factor, if each has one
  std::unique_ptr<Table> inverseTable_;
  uint32_t nextParent_ = 0;
  uint64_t history_;  // a checksum of the complete levels
};

// Applies the sequences of one level's nodes.
template <class Operator, class State>
class BasicNodeWalker {
 public:
  BasicNodeWalker(const Table& table, int level, const std::vector<Operator>& factors, const State& start)
      : table_(table), walker_(factors, start), path_(level + 1) {}

  const State& walk(uint32_t id) { return walk(id, path_.size() - 1); }

 private:
  const State& walk(uint32_t id, size_t level) {
    if (path_[level].id == id) return walker_.walk({}, path_[level].length);
    const Node& node = table_.nodes[id];
    if (path_[level - 1].id != node.parent) walk(node.parent, level - 1);
    const auto sequence = table_.alphabet.layers[node.layer].sequence();
    path_[level] = {id, path_[level - 1].length + sequence.size()};
    return walker_.walk(sequence, path_[level - 1].length);
  }

  struct Step {
    uint32_t id = 0;
    size_t length = 0;
  };
  const Table& table_;
  BasicWalker<Operator, State> walker_;
  std::vector<Step> path_;
};

class NodeWalker : public BasicNodeWalker<SparseMatrix, Vectors> {
 public:
  NodeWalker(const Table& table, int level, const Vectors& start)
      : BasicNodeWalker(table, level, table.alphabet.matrices, start) {}
};

}  // namespace d4max::chain
