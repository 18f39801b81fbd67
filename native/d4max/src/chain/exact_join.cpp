#include "chain/exact_join.hpp"

#include "support/parallel.hpp"

namespace d4max::chain {
namespace {

class Joiner {
 public:
  Joiner(const Table& table, const std::vector<Alphabet::View>& views, const std::vector<Vectors>& images, int depth,
         Judge& judge)
      : table_(table),
        views_(views),
        images_(images),
        depth_(depth),
        judge_(judge),
        drift_(table.fingerprinter.driftAt(judge.infidelityOfInterest())),
        outer_(table, depth / 2, table.fingerprinter.left.conjugated()),
        inner_(table, depth - depth / 2, table.fingerprinter.right) {}

  void operator()(size_t from, size_t to) {
    for (auto id = uint32_t(from); id < to; id++) {
      if (!table_.nodes[id].isLive()) continue;
      const Pack* state = outer_.walk(id).packs.data();
      for (uint32_t view = 0; view < views_.size(); view++) {
        LookUp& lookUp = fresh_[freshCount_++];
        lookUp.outer = id;
        lookUp.view = view;
        table_.fingerprinter.compute(state, images_[view].packs.data(), lookUp.features);
        if (freshCount_ == fresh_.size()) advance();
      }
    }
    advance();
    advance();
  }

 private:
  struct LookUp {
    Features features;
    uint32_t outer, view;
  };

  // A batch's slots load from memory while the next batch is computed.
  void advance() {
    for (const auto& [cell, place] : cells_) {
      table_.nodes.forEachIn(cell, [&, place = place](uint32_t id) { propose(waiting_[place], id); });
    }
    cells_.clear();
    for (size_t place = 0; place < freshCount_; place++) {
      table_.fingerprinter.forCellsNear(fresh_[place].features, drift_, [&](uint64_t cell) {
        table_.nodes.prefetchSlot(cell);
        cells_.emplace_back(cell, place);
      });
    }
    fresh_.swap(waiting_);
    freshCount_ = 0;
  }

  void propose(const LookUp& lookUp, uint32_t inner) {
    const int level = depth_ - depth_ / 2;
    if (inner < table_.begin(level) || inner >= table_.end(level)) return;
    const Origin origin{
        depth_, table_.nodes[inner].cost + table_.nodes[lookUp.outer].cost, {lookUp.outer, lookUp.view, inner}};
    if (!judge_.mayWin(origin)) return;
    Features found;
    table_.fingerprinter.compute(table_.fingerprinter.left.packs.data(), inner_.walk(inner).packs.data(), found);
    for (size_t k = 0; k < found.size(); k++) {
      if (std::abs(found[k] - lookUp.features[k]) > drift_[k]) return;
    }
    const Word first = table_.wordOf(inner), second = table_.wordOf(lookUp.outer);
    for (const Symmetry& symmetry : table_.alphabet.symmetries) {
      Word word = symmetry.forwards(first);
      word.insert(word.end(), second.begin(), second.end());
      judge_.consider(views_[lookUp.view].symmetry->forwards(std::move(word)), origin);
    }
  }

  const Table& table_;
  const std::vector<Alphabet::View>& views_;
  const std::vector<Vectors>& images_;
  int depth_;
  Judge& judge_;
  Features drift_;
  NodeWalker outer_, inner_;
  std::vector<LookUp> fresh_{16}, waiting_{16};
  size_t freshCount_ = 0;
  std::vector<std::pair<uint64_t, size_t>> cells_;
};

Vectors times(const Matrix& matrix, const Vectors& vectors) {
  Vectors result = vectors;
  for (size_t lane = 0; lane < vectors.groups * Pack::kLanes; lane++) {
    for (size_t i = 0; i < matrix.size; i++) {
      Complex sum = 0;
      for (size_t j = 0; j < matrix.size; j++) sum += matrix(i, j) * vectors.get(j, lane);
      result.set(i, lane, sum);
    }
  }
  return result;
}

}  // namespace

void joinExactly(const Table& table, const std::vector<Alphabet::View>& views, int depth, const Budget& budget,
                 Judge& judge) {
  // |leftᵀ A† view right| is |(A conj(left)) · conj(view right)|.
  std::vector<Vectors> images;
  for (const auto& view : views) images.push_back(times(view.matrix, table.fingerprinter.right).conjugated());
  forChunks(table.begin(depth / 2), table.end(depth / 2), 1 + 8192 / views.size(), budget,
            [&] { return Joiner(table, views, images, depth, judge); });
}

}  // namespace d4max::chain
