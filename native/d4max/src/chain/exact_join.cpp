#include "chain/exact_join.hpp"

#include "support/parallel.hpp"

namespace d4max::chain {
namespace {

constexpr size_t kLookUpsPerChunk = 32768;  // about a millisecond, for which it pays to start a thread

class Joiner {
 public:
  Joiner(const Table& table, const std::vector<Alphabet::Variant>& variants, const std::vector<Vectors>& images,
         Split split, uint32_t leastCost, const CellIndex& index, Scorer& scorer)
      : table_(table),
        variants_(variants),
        images_(images),
        split_(split),
        leastCost_(leastCost),
        index_(index),
        scorer_(scorer),
        drift_(table.fingerprinter.driftAt(scorer.infidelityOfInterest())),
        outer_(table, split.outer, table.fingerprinter.left.conjugated()),
        inner_(table, split.inner, table.fingerprinter.right) {}

  void operator()(size_t from, size_t to) {
    for (auto id = uint32_t(from); id < to; id++) {
      if (!table_.nodes[id].isLive()) continue;
      // No sequence that ends in this half costs less than the half.
      if (!scorer_.mayWin({depth_, std::max(leastCost_, table_.nodes[id].cost), {id, 0, 0}})) continue;
      const Pack* state = outer_.walk(id).packs.data();
      for (uint32_t variant = 0; variant < variants_.size(); variant++) {
        fresh_[batch_.size()] = {id, variant};
        batch_.add(state, images_[variant].packs.data());
        if (batch_.size() == kBatch) advance();
      }
    }
    advance();
    advance();
  }

 private:
  static constexpr size_t kBatch = 32;
  struct LookUp {
    uint32_t outer, variant;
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
        depth_, table_.nodes[inner].cost + table_.nodes[lookUp.outer].cost, {lookUp.outer, lookUp.variant, inner}};
    if (!scorer_.mayWin(origin)) return;
    const Features found = table_.fingerprinter.featuresOf(inner_.walk(inner));
    if (!Fingerprinter::areWithin(found, wanted, drift_)) return;
    const Sequence first = table_.sequenceOf(inner), second = table_.sequenceOf(lookUp.outer);
    for (const Symmetry& symmetry : table_.alphabet.symmetries) {
      Sequence sequence = symmetry.forwards(first);
      sequence.insert(sequence.end(), second.begin(), second.end());
      scorer_.consider(variants_[lookUp.variant].symmetry->forwards(std::move(sequence)), origin);
    }
  }

  const Table& table_;
  const std::vector<Alphabet::Variant>& variants_;
  const std::vector<Vectors>& images_;
  Split split_;
  uint32_t leastCost_;
  int depth_ = split_.outer + split_.inner;
  const CellIndex& index_;
  Scorer& scorer_;
  Features drift_;
  NodeWalker outer_, inner_;
  std::vector<LookUp> fresh_{kBatch}, waiting_{kBatch};
  FeatureBatch batch_{table_.fingerprinter, kBatch};
  std::array<Features, kBatch> features_;
  std::vector<std::pair<uint64_t, size_t>> cells_;
};

}  // namespace

ExactJoin::ExactJoin(Table& table, const std::vector<Alphabet::Variant>& variants)
    : table_(table), variants_(variants) {
  // |leftᵀ A† variant right| is |(A conj(left)) · conj(variant right)|.
  for (const auto& variant : variants) images_.push_back((variant.matrix * table.fingerprinter.right).conjugated());
}

void ExactJoin::run(Split split, uint32_t leastCost, const Budget& budget, Scorer& scorer) {
  const CellIndex& index = table_.cellsOf(split.inner, budget);
  forChunks(table_.begin(split.outer), table_.end(split.outer), 1 + kLookUpsPerChunk / variants_.size(), budget,
            [&] { return Joiner(table_, variants_, images_, split, leastCost, index, scorer); });
}

}  // namespace d4max::chain
