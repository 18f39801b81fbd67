#include "chain/streamed_join.hpp"

#include <algorithm>
#include <cmath>

#include "chain/cell_filter.hpp"
#include "support/parallel.hpp"

namespace d4max::chain {
namespace {

constexpr size_t kLookAhead = 24, kSequencesPerChunk = 1024;

// Thrown to stop all threads.
struct TooManySurvivors {};

// The hashes of a frontier that pass a filter, sorted by cell.
Buffer<HashedChild> sift(const Frontier& frontier, Grid grid, const CellFilter& filter, size_t most,
                         const Budget& budget) {
  Buffer<HashedChild> survivors;
  std::mutex mutex;
  frontier.stream(grid, budget, [&](std::span<const HashedChild> hashes) {
    for (size_t i = 0; i < std::min(kLookAhead, hashes.size()); i++) filter.prefetch(hashes[i].cell);
    for (size_t i = 0; i < hashes.size(); i++) {
      if (i + kLookAhead < hashes.size()) filter.prefetch(hashes[i + kLookAhead].cell);
      if (!filter.mayHold(hashes[i].cell)) continue;
      const std::lock_guard lock(mutex);
      if (survivors.size() == most) throw TooManySurvivors();
      survivors.push_back(hashes[i]);
    }
  });
  std::ranges::sort(survivors, {}, &HashedChild::cell);
  return survivors;
}

// Those that share a cell with a partner, in order and without repeats. Both lists are sorted by cell.
Buffer<Child> childrenOf(const Buffer<HashedChild>& hashes, const Buffer<HashedChild>& partners) {
  Buffer<Child> children;
  auto partner = partners.begin();
  for (const HashedChild& hash : hashes) {
    while (partner != partners.end() && partner->cell < hash.cell) partner++;
    if (partner != partners.end() && partner->cell == hash.cell) children.push_back(hash.child);
  }
  std::ranges::sort(children);
  children.erase(std::unique(children.begin(), children.end()), children.end());
  return children;
}

// variant† conj(lanes) for each variant, side by side: |leftᵀ variant A† right| is |conj(right)ᵀ A variant†
// conj(left)|.
Vectors pulledBack(std::span<const Alphabet::Variant> variants, const Vectors& lanes) {
  const size_t count = lanes.groups * Pack::kLanes;
  Vectors result(lanes.rows, variants.size() * count);
  for (size_t variant = 0; variant < variants.size(); variant++) {
    for (size_t lane = 0; lane < count; lane++) {
      for (size_t i = 0; i < lanes.rows; i++) {
        Complex sum = 0;
        for (size_t j = 0; j < lanes.rows; j++) sum += variants[variant].matrix(j, i) * lanes.get(j, lane);
        result.set(i, variant * count + lane, conj(sum));
      }
    }
  }
  return result;
}

}  // namespace

StreamedJoin::StreamedJoin(const Table& table, const std::vector<Alphabet::Variant>& variants, Split split)
    : table_(table),
      variants_(variants),
      depth_(split.outer + split.inner),
      left_(table.alphabet, 5),
      right_(table.alphabet, 6),
      outer_(table, split.outer - 1, right_.conjugated(), pulledBack(variants, left_.expanded())),
      inner_(table, split.inner - 1, left_, right_.expanded()) {}

Grid StreamedJoin::gridFor(double infidelity) const {
  // A matrix moves by √(size · infidelity), and a modulus by no more. Both sides round as well.
  const double size = double(table_.alphabet.size);
  const double drift = 1.01 * std::sqrt(size * infidelity) + outer_.tree().rounding() + inner_.tree().rounding();
  // Wide cells save look-ups, and narrow ones false survivors. A modulus is about 1 / √size.
  const double cells = 3e4 * double(1 + std::min(outer_.size(), inner_.size()));
  const double dimensions = table_.alphabet.size == 2 ? 3 : 4;
  const double narrowest = std::max(8 * drift, 0x1p-14);  // an axis has 16 bits
  const double width = std::max(1 / std::sqrt(size) / std::pow(cells, 1 / dimensions), narrowest);
  return {.density = float(1 / width), .margin = float(drift / width)};
}

bool StreamedJoin::run(const Budget& budget, Scorer& scorer) const try {
  const bool isOuterSmaller = outer_.size() < inner_.size();
  const Frontier &smaller = isOuterSmaller ? outer_ : inner_, &larger = isOuterSmaller ? inner_ : outer_;
  // One side's margin is enough, and costs less on the smaller.
  const Grid wide = gridFor(scorer.infidelityOfInterest()), sharp{.density = wide.density, .margin = 0};
  // Pairing more than this would take longer than storing the level.
  const size_t most = 4096 + inner_.size() / 4 + outer_.size() / 64;

  Buffer<HashedChild> hits;
  {
    CellFilter filter(size_t(2 * double(smaller.size()) * std::pow(1 + 2 * wide.margin, 4)));
    smaller.stream(wide, budget, [&](std::span<const HashedChild> hashes) {
      for (size_t i = 0; i < hashes.size(); i++) {
        if (i + kLookAhead < hashes.size()) filter.prefetch(hashes[i + kLookAhead].cell);
        filter.add(hashes[i].cell);
      }
    });
    hits = sift(larger, sharp, filter, most, budget);
  }
  if (hits.empty()) return true;
  CellFilter filter(8 * hits.size());
  for (const HashedChild& hit : hits) filter.add(hit.cell);
  const auto partners = sift(smaller, wide, filter, most, budget);

  const auto ofSmaller = childrenOf(partners, hits), ofLarger = childrenOf(hits, partners);
  if (ofSmaller.empty()) return true;
  pair(isOuterSmaller ? ofSmaller : ofLarger, fingerprint(isOuterSmaller ? ofLarger : ofSmaller, budget), budget,
       scorer);
  return true;
} catch (const TooManySurvivors&) {
  return false;
}

Sequence StreamedJoin::sequenceOf(const Child& child) const {
  Sequence sequence = table_.sequenceOf(child.parent);
  const Sequence last = inner_.tree().sequenceAt(child.leaf);
  sequence.insert(sequence.end(), last.begin(), last.end());
  return sequence;
}

uint32_t StreamedJoin::costOf(const Child& child) const {
  return table_.nodes[child.parent].cost + inner_.tree().costAt(child.leaf);
}

Buffer<StreamedJoin::Known> StreamedJoin::fingerprint(const Buffer<Child>& inners, const Budget& budget) const {
  const Fingerprinter& fingerprinter = table_.fingerprinter;
  Buffer<Known> known(inners.size());
  forChunks(0, inners.size(), kSequencesPerChunk, budget, [&] {
    return [&, walker = Walker(table_.alphabet.matrices, fingerprinter.right)](size_t from, size_t to) mutable {
      for (auto place = uint32_t(from); place < to; place++) {
        const Features features = fingerprinter.featuresOf(walker.walk(sequenceOf(inners[place])));
        known[place] = {fingerprinter.cellOf(features), inners[place], place, features};
      }
    };
  });
  std::ranges::sort(known, {}, &Known::cell);
  return known;
}

void StreamedJoin::pair(const Buffer<Child>& outers, const Buffer<Known>& inners, const Budget& budget,
                        Scorer& scorer) const {
  const Fingerprinter& fingerprinter = table_.fingerprinter;
  const Features drift = fingerprinter.driftAt(scorer.infidelityOfInterest());
  const Vectors conjugatedRight = fingerprinter.right.conjugated();
  forChunks(0, outers.size(), kSequencesPerChunk, budget, [&] {
    return [&](size_t from, size_t to) {
      FeatureBatch batch(fingerprinter, 1);
      std::map<uint32_t, Walker> walkers;  // by variant
      for (auto place = uint32_t(from); place < to; place++) {
        budget.checkTime();
        const uint32_t variant = outers[place].start;
        if (!walkers.contains(variant)) {
          const Vectors start = pulledBack(std::span(variants_).subspan(variant, 1), fingerprinter.left);
          walkers.try_emplace(variant, table_.alphabet.matrices, start);
        }
        batch.add(conjugatedRight.packs.data(), walkers.at(variant).walk(sequenceOf(outers[place])).packs.data());
        Features wanted;
        batch.finish(&wanted);
        fingerprinter.forCellsNear(wanted, drift, [&](uint64_t cell) {
          for (const Known& inner : std::ranges::equal_range(inners, cell, {}, &Known::cell)) {
            const Origin origin{depth_, costOf(outers[place]) + costOf(inner.child), {place, inner.place, 0}};
            if (Fingerprinter::areWithin(inner.features, wanted, drift) && scorer.mayWin(origin)) {
              budget.checkTime();  // tiny angles crowd many products into one cell
              propose(outers[place], inner.child, origin, scorer);
            }
          }
        });
      }
    };
  });
}

void StreamedJoin::propose(const Child& outer, const Child& inner, const Origin& origin, Scorer& scorer) const {
  for (const Symmetry& symmetry : table_.alphabet.symmetries) {
    const Sequence second = symmetry.forwards(sequenceOf(inner));
    Sequence sequence = sequenceOf(outer);
    sequence.insert(sequence.end(), second.begin(), second.end());
    scorer.consider(variants_[outer.start].symmetry->forwards(std::move(sequence)), origin);
  }
}

}  // namespace d4max::chain
