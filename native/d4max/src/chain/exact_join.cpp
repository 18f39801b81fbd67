#include "chain/exact_join.hpp"

#include "support/parallel.hpp"

namespace d4max::chain {
namespace {

constexpr size_t kLookUpsPerChunk = 32768;  // about a millisecond, for which it pays to start a thread

class Joiner {
 public:
  Joiner(const Table& table, const std::vector<Alphabet::View>& views, const std::vector<Vectors>& images, Split split,
         uint32_t leastCost, const CellIndex& index, Judge& judge)
      : table_(table),
        views_(views),
        images_(images),
        split_(split),
        leastCost_(leastCost),
        index_(index),
        judge_(judge),
        drift_(table.fingerprinter.driftAt(judge.infidelityOfInterest())),
        outer_(table, split.outer, table.fingerprinter.left.conjugated()),
        inner_(table, split.inner, table.fingerprinter.right) {}

  void operator()(size_t from, size_t to) {
    for (auto id = uint32_t(from); id < to; id++) {
      if (!table_.nodes[id].isLive()) continue;
      // No word that ends in this half costs less than the half.
      if (!judge_.mayWin({depth_, std::max(leastCost_, table_.nodes[id].cost), {id, 0, 0}})) continue;
      const Pack* state = outer_.walk(id).packs.data();
      for (uint32_t view = 0; view < views_.size(); view++) {
        fresh_[batch_.size()] = {id, view};
        batch_.add(state, images_[view].packs.data());
        if (batch_.size() == kBatch) advance();
      }
    }
    advance();
    advance();
  }

 private:
  static constexpr size_t kBatch = 32;
  struct LookUp {
    uint32_t outer, view;
  };

  // A batch's cells load from memory while the next batch is computed.
  void advance() {
    for (const auto& [cell, place] : cells_) {
      index_.forEachIn(cell, [&, place = place](uint32_t id) { propose(waiting_[place], features_[place], id); });
    }
    cells_.clear();
    const size_t count = batch_.size();
    batch_.finish(features_.data());
    for (size_t place = 0; place < count; place++) {
      table_.fingerprinter.forCellsNear(features_[place], drift_, [&](uint64_t cell) {
        index_.prefetch(cell);
        cells_.emplace_back(cell, place);
      });
    }
    fresh_.swap(waiting_);
  }

  void propose(const LookUp& lookUp, const Features& wanted, uint32_t inner) {
    const Origin origin{
        depth_, table_.nodes[inner].cost + table_.nodes[lookUp.outer].cost, {lookUp.outer, lookUp.view, inner}};
    if (!judge_.mayWin(origin)) return;
    const Features found = table_.fingerprinter.featuresOf(inner_.walk(inner));
    if (!Fingerprinter::areWithin(found, wanted, drift_)) return;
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
  Split split_;
  uint32_t leastCost_;
  int depth_ = split_.outer + split_.inner;
  const CellIndex& index_;
  Judge& judge_;
  Features drift_;
  NodeWalker outer_, inner_;
  std::vector<LookUp> fresh_{kBatch}, waiting_{kBatch};
  FeatureBatch batch_{table_.fingerprinter, kBatch};
  std::array<Features, kBatch> features_;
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

ExactJoin::ExactJoin(Table& table, const std::vector<Alphabet::View>& views) : table_(table), views_(views) {
  // |leftᵀ A† view right| is |(A conj(left)) · conj(view right)|.
  for (const auto& view : views) images_.push_back(times(view.matrix, table.fingerprinter.right).conjugated());
}

void ExactJoin::run(Split split, uint32_t leastCost, const Budget& budget, Judge& judge) {
  const CellIndex& index = table_.cellsOf(split.inner, budget);
  forChunks(table_.begin(split.outer), table_.end(split.outer), 1 + kLookUpsPerChunk / views_.size(), budget,
            [&] { return Joiner(table_, views_, images_, split, leastCost, index, judge); });
}

}  // namespace d4max::chain
