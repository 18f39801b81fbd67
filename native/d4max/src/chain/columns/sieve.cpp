#include "chain/columns/sieve.hpp"

#include <atomic>
#include <bit>
#include <cmath>
#include <functional>

#include "support/hash.hpp"
#include "support/parallel.hpp"

namespace d4max::chain::columns {
namespace {

class MarkedCells {
 public:
  MarkedCells(double count, double spread)
      : words_(std::bit_ceil(size_t(count / 3) + 1024)), cellsPerUnit_(kMargin / spread) {}

  void prefetch(const RowHash& hash) const { __builtin_prefetch(&words_[placeOf(mix(cellOf(hash)))]); }

  void mark(const RowHash& hash) {
    const uint64_t mixed = mix(cellOf(hash)), bits = bitsOf(mixed);
    auto& word = words_[placeOf(mixed)];
    if (~word.load(std::memory_order_relaxed) & bits) word.fetch_or(bits, std::memory_order_relaxed);
  }

  bool mayBeNear(const RowHash& hash) const {
    std::array<uint64_t, 16> cells;
    cells[0] = cellOf(hash);
    size_t count = 1;
    for (size_t k = 0; k < hash.size(); k++) {
      const double position = positionOf(hash[k]), inside = position - double(int64_t(position));
      if (inside > kMargin && inside < 1 - kMargin) continue;
      for (size_t i = 0; i < count; i++) cells[count + i] = inside < 0.5 ? cells[i] - kSteps[k] : cells[i] + kSteps[k];
      count *= 2;
    }
    return std::any_of(cells.begin(), cells.begin() + count, [&](uint64_t cell) {
      const uint64_t mixed = mix(cell);
      return !(~words_[placeOf(mixed)].load(std::memory_order_relaxed) & bitsOf(mixed));
    });
  }

 private:
  static constexpr double kMargin = 1.0 / 32;  // the spread, as a share of a cell
  static constexpr std::array<uint64_t, 4> kSteps = {0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0xD6E8FEB86659FD93, 1};

  // No hash is below -16, so truncating rounds down.
  double positionOf(double value) const { return (value + 20.3) * cellsPerUnit_; }
  uint64_t cellOf(const RowHash& hash) const {
    uint64_t cell = 0;
    for (size_t k = 0; k < hash.size(); k++) cell += kSteps[k] * uint64_t(int64_t(positionOf(hash[k])));
    return cell;
  }
  size_t placeOf(uint64_t mixed) const { return mixed >> 30 & (words_.size() - 1); }
  static uint64_t bitsOf(uint64_t mixed) {
    uint64_t bits = 0;
    for (int shift = 0; shift < 30; shift += 6) bits |= uint64_t(1) << (mixed >> shift & 63);
    return bits;
  }

  Buffer<std::atomic<uint64_t>> words_;
  double cellsPerUnit_;
};

struct Candidate {
  Node node;
  RowHash hash;
};
using Batch = std::vector<Candidate>;

// Candidates that are made again for each pass, a few for each of `items`.
class Source {
 public:
  using Lister = std::function<void(size_t item, Images::Cursor&, Batch&)>;

  Source(size_t items, Lister list) : items_(items), list_(std::move(list)) {
    Images::Cursor cursor;
    count = estimateSum(items, [&](size_t item) {
      Batch batch;
      list_(item, cursor, batch);
      return batch.size();
    });
  }

  void markIn(MarkedCells& cells, WorkMeter& meter) const {
    forBatches(cells, meter, [&](const Batch& batch) {
      for (const Candidate& candidate : batch) cells.mark(candidate.hash);
    });
  }

  // Those near a marked cell, in order. They are marked in `passed`, if it is given.
  Buffer<Node> near(const MarkedCells& cells, MarkedCells* passed, WorkMeter& meter) const {
    Buffer<Node> nodes;
    std::mutex mutex;
    forBatches(cells, meter, [&](Batch& batch) {
      std::erase_if(batch, [&](const Candidate& candidate) { return !cells.mayBeNear(candidate.hash); });
      const std::lock_guard lock(mutex);
      for (const Candidate& candidate : batch) {
        nodes.push_back(candidate.node);
        if (passed) passed->mark(candidate.hash);
      }
    });
    std::ranges::sort(nodes);
    return nodes;
  }

  double count;  // an estimate

 private:
  void forBatches(const MarkedCells& cells, WorkMeter& meter, const std::function<void(Batch&)>& take) const {
    meter.charge(count);
    forChunks(0, items_, chunkFor(items_, count), meter.budget, [&] {
      return [&, cursor = Images::Cursor(), batch = Batch()](size_t from, size_t to) mutable {
        batch.clear();
        for (size_t item = from, fetched = 0; item < to; item++) {
          list_(item, cursor, batch);
          for (; fetched < batch.size(); fetched++) cells.prefetch(batch[fetched].hash);
        }
        take(batch);
      };
    });
  }

  size_t items_;
  Lister list_;
};

Source stemsOf(const Images& side, const RowHasher& hasher) {
  auto list = [&](size_t item, Images::Cursor& cursor, Batch& batch) {
    const auto parent = uint32_t(side.firstOfLastLevel() + item);
    side.moveTo(parent, cursor);
    auto keep = [&](uint32_t layer, const Image& image) {
      batch.push_back({{parent, layer, cursor.cost + side.layers[layer].cost}, hasher.plain(image)});
    };
    keep(0, cursor.prefixes[0]);
    side.layers.forExtensions(0, Layers::Adding::kStems, cursor.needless, cursor.prefixes, keep);
  };
  return {side.lastLevel().size(), list};
}

Source withEndings(const Images& side, const Buffer<Node>& stems, const RowHasher& hasher) {
  auto list = [&](size_t item, Images::Cursor& cursor, Batch& batch) {
    const Node stem = stems[item];
    side.moveTo(stem.parent, cursor);
    auto keep = [&](uint32_t layer, const Image& image) {
      const Node node{stem.parent, layer, cursor.cost + side.layers[layer].cost};
      batch.push_back({node, hasher.turned(image, cursor.spare)});
    };
    if (stem.layer) {
      Image& image = cursor.prefixes[side.layers[stem.layer].length];
      image = cursor.prefixes[0];
      side.layers.apply(stem.layer, image, cursor.spare);
      keep(stem.layer, image);
    }
    side.layers.forExtensions(stem.layer, Layers::Adding::kEndings, cursor.needless, cursor.prefixes, keep);
  };
  return {stems.size(), list};
}

Survivors sieve(const Source& forwards, const Source& backwards, double spread, WorkMeter& meter) {
  const bool marksForwards = forwards.count <= backwards.count;
  const Source& smaller = marksForwards ? forwards : backwards;
  const Source& larger = marksForwards ? backwards : forwards;
  meter.budget.checkWork(meter.spent + smaller.count + larger.count);
  MarkedCells marked(smaller.count, spread), passed(smaller.count / 2, spread);
  smaller.markIn(marked, meter);
  Survivors survivors;
  survivors.backwards = larger.near(marked, &passed, meter);
  if (!survivors.backwards.empty()) survivors.forwards = smaller.near(passed, nullptr, meter);
  if (!marksForwards) std::swap(survivors.forwards, survivors.backwards);
  return survivors;
}

}  // namespace

Survivors sieveChildren(const Images& forwards, const Images& backwards, double infidelity, WorkMeter& meter) {
  const RowHasher& hasher = forwards.hasher;
  const double spread = hasher.spreadAt(infidelity);
  const Survivors stems = sieve(stemsOf(forwards, hasher), stemsOf(backwards, hasher), spread, meter);
  if (stems.forwards.empty() || stems.backwards.empty()) return {};
  return sieve(withEndings(forwards, stems.forwards, hasher), withEndings(backwards, stems.backwards, hasher), spread,
               meter);
}

}  // namespace d4max::chain::columns
