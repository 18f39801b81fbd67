#include "chain/near_join.hpp"

#include <cmath>

#include "support/parallel.hpp"

namespace d4max::chain {
namespace {

// A batch of queries runs over one tile of the index at a time, which stays in the first-level cache.
constexpr size_t kBatch = 64, kTileBytes = 16 << 10;

// The adjoints of all variants, side by side.
Vectors adjointsOf(const std::vector<Alphabet::Variant>& variants) {
  const size_t size = variants[0].matrix.size;
  Vectors adjoints(size, size * variants.size());
  for (size_t variant = 0; variant < variants.size(); variant++) {
    for (size_t i = 0; i < size; i++) {
      for (size_t j = 0; j < size; j++) adjoints.set(i, variant * size + j, conj(variants[variant].matrix(j, i)));
    }
  }
  return adjoints;
}

class Joiner {
 public:
  Joiner(const Table& table, const NearIndex& index, const std::vector<Alphabet::Variant>& variants, int depth,
         const Budget& budget, Scorer& scorer)
      : table_(table),
        index_(index),
        variants_(variants),
        depth_(depth),
        budget_(budget),
        scorer_(scorer),
        walker_(table, depth - index.level, adjointsOf(variants)),
        points_(kBatch * 2 * index.length) {}

  void operator()(size_t from, size_t to) {
    for (auto id = uint32_t(from); id < to; id++) {
      if (!table_.nodes[id].isLive()) continue;
      const Vectors& state = walker_.walk(id);
      for (uint32_t variant = 0; variant < variants_.size(); variant++) {
        addQuery(state, id, variant);
        if (queries_.size() == kBatch) flush();
      }
    }
    flush();
  }

 private:
  struct Query {
    uint32_t node, variant;
    size_t bucketsEnd;
  };

  // Writes variant·A† and i times it, whose inner products with an entry are the two parts of the complex one.
  void addQuery(const Vectors& state, uint32_t id, uint32_t variant) {
    float* const point = &points_[queries_.size() * 2 * index_.length];
    float *plain = point, *turned = point + index_.length;
    const double scale = 1 / std::sqrt(double(state.rows));
    for (size_t row = 0; row < state.rows; row++) {
      for (size_t column = 0; column < state.rows; column++, plain += 2, turned += 2) {
        const Complex value = scale * state.get(column, variant * state.rows + row);
        turned[1] = plain[0] = float(value.real());
        turned[0] = float(value.imag());
        plain[1] = -turned[0];
      }
    }
    const size_t first = buckets_.size();
    index_.addBucketsNear(point, buckets_);
    for (size_t i = first; i < buckets_.size(); i++) index_.prefetch(buckets_[i]);
    queries_.push_back({id, variant, buckets_.size()});
  }

  void flush() {
    if (index_.hasGrid()) {
      for (uint32_t bucket : buckets_)
        __builtin_prefetch(index_.entries.data() + index_.rangeOf(bucket).first * index_.length);
      for (size_t query = 0, i = 0; query < queries_.size(); query++) {
        for (; i < queries_[query].bucketsEnd; i++) scan(query, index_.rangeOf(buckets_[i]));
      }
    } else {
      const auto count = uint32_t(index_.labels.size()),
                 tile = uint32_t(1 + kTileBytes / sizeof(float) / index_.length);
      for (uint32_t from = 0; from < count; from += tile) {
        for (size_t query = 0; query < queries_.size(); query++) scan(query, {from, std::min(count, from + tile)});
        budget_.checkTime();
      }
    }
    queries_.clear();
    buckets_.clear();
  }

  void scan(size_t query, NearIndex::Range range) {
    const float* point = &points_[query * 2 * index_.length];
    const double rounding = 1e-6 + 2e-8 * double(index_.length);
    for (size_t at = range.first; at < range.second; at++) {
      const auto floor = float(1 - scorer_.infidelityOfInterest() - rounding);
      at = kKernels.findLarge(index_.entries.data(), at, range.second, index_.length, point, floor);
      if (at < range.second) propose(queries_[query], uint32_t(at));
    }
  }

  void propose(const Query& query, uint32_t entry) {
    const auto [node, symmetry] = index_.labels[entry];
    const Origin origin{
        depth_, table_.nodes[query.node].cost + table_.nodes[node].cost, {query.node, query.variant, entry}};
    if (!scorer_.mayWin(origin)) return;
    Sequence sequence = table_.sequenceOf(query.node);
    const Sequence second = table_.alphabet.symmetries[symmetry].forwards(table_.sequenceOf(node));
    sequence.insert(sequence.end(), second.begin(), second.end());
    scorer_.consider(variants_[query.variant].symmetry->forwards(std::move(sequence)), origin);
  }

  const Table& table_;
  const NearIndex& index_;
  const std::vector<Alphabet::Variant>& variants_;
  int depth_;
  const Budget& budget_;
  Scorer& scorer_;
  NodeWalker walker_;
  std::vector<float> points_;
  std::vector<Query> queries_;
  std::vector<uint32_t> buckets_;
};

}  // namespace

void joinNearly(const Table& table, const NearIndex& index, const std::vector<Alphabet::Variant>& variants, int depth,
                const Budget& budget, Scorer& scorer) {
  const int level = depth - index.level;
  const double floatsPerNode = (index.comparisonsPerQuery + 16) * double(index.length * variants.size());
  const size_t chunk = std::max(size_t(2e6 / floatsPerNode), 1 + kBatch / variants.size());
  forChunks(table.begin(level), table.end(level), chunk, budget,
            [&] { return Joiner(table, index, variants, depth, budget, scorer); });
}

}  // namespace d4max::chain
