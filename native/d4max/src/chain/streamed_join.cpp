#include "chain/streamed_join.hpp"

#include <algorithm>

#include "chain/cell_match.hpp"
#include "chain/layer_tree.hpp"
#include "support/parallel.hpp"

namespace d4max::chain {
namespace {

constexpr size_t kSequencesPerChunk = 1024;
constexpr uint64_t kLeftSeed = 5, kRightSeed = 6;

// The sequences of one half. `parents` is a level, or stems.
struct Side {
  template <class Parents>
  Side(const Table& ofHalf, Vectors starts, const Parents& parents)
      : table(ofHalf),
        tree(table.alphabet, ProductLanes(table.alphabet, kLeftSeed)),
        frontier(table, tree, std::move(starts), parents) {}

  Sequence sequenceOf(const Child& child) const {
    const Stem stem = frontier.stemOf(child);
    Sequence sequence = table.sequenceOf(stem.node, stem.layer);
    const Sequence last = tree.sequenceAt(child.leaf);
    sequence.insert(sequence.end(), last.begin(), last.end());
    return sequence;
  }
  uint32_t costOf(const Child& child) const {
    const Stem stem = frontier.stemOf(child);
    return table.nodes[stem.node].cost + table.alphabet.layers[stem.layer].cost + tree.costAt(child.leaf);
  }

  const Table& table;
  const LayerTree tree;
  const Frontier frontier;
};

class StreamedJoin {
 public:
  template <class Parents>
  StreamedJoin(const Halves& halves, const Parents& outer, const Parents& inner, const Budget& budget, Scorer& scorer)
      : halves_(halves),
        budget_(budget),
        scorer_(scorer),
        outer_(halves.outer, halves.outerStarts(right_), outer),
        inner_(halves.inner, right_, inner) {}

  bool run() const {
    // Pairing more than this would take longer than storing the level.
    const auto most = size_t(4096 + halves_.innerSize / 4 + halves_.outerSize / 64);
    const double distance = halves_.distanceAt(scorer_.infidelityOfInterest());
    const auto matches = matchCells(outer_.frontier, inner_.frontier, distance, most, budget_);
    if (matches) pair(matches->outer, fingerprint(matches->inner));
    return matches.has_value();
  }

 private:
  // An inner half that got through, with its fingerprint.
  struct Known {
    uint64_t cell;
    Child child;
    uint32_t place;
    Features features;
  };

  // Sorted by cell.
  Buffer<Known> fingerprint(const Buffer<Child>& inners) const {
    Buffer<Known> known(inners.size());
    forChunks(0, inners.size(), kSequencesPerChunk, budget_, [&] {
      return
          [&, walker = Walker(inner_.table.alphabet.matrices, fingerprinter_.right)](size_t from, size_t to) mutable {
            for (auto place = uint32_t(from); place < to; place++) {
              const Features features = fingerprinter_.featuresOf(walker.walk(inner_.sequenceOf(inners[place])));
              known[place] = {fingerprinter_.cellOf(features), inners[place], place, features};
            }
          };
    });
    std::ranges::sort(known, {}, &Known::cell);
    return known;
  }

  void pair(const Buffer<Child>& outers, const Buffer<Known>& inners) const {
    const Features drift = fingerprinter_.driftAt(scorer_.infidelityOfInterest());
    const int depth = halves_.split.outer + halves_.split.inner;
    forChunks(0, outers.size(), kSequencesPerChunk, budget_, [&] {
      return [&](size_t from, size_t to) {
        std::optional<Walker> walker;
        for (auto place = uint32_t(from); place < to; place++) {
          budget_.checkTime();
          const Child& outer = outers[place];
          if (place == from || outer.start != outers[place - 1].start)
            walker.emplace(outer_.table.alphabet.matrices, halves_.variants[outer.start].matrix * fingerprinter_.right);
          const Features wanted = fingerprinter_.featuresOf(walker->walk(outer_.sequenceOf(outer)));
          fingerprinter_.forCellsNear(wanted, drift, [&](uint64_t cell) {
            for (const Known& inner : std::ranges::equal_range(inners, cell, {}, &Known::cell)) {
              const Origin origin{depth, outer_.costOf(outer) + inner_.costOf(inner.child), {place, inner.place, 0}};
              if (Fingerprinter::areWithin(inner.features, wanted, drift) && scorer_.mayWin(origin)) {
                budget_.checkTime();  // tiny angles crowd many products into one cell
                propose(outer, inner.child, origin);
              }
            }
          });
        }
      };
    });
  }

  void propose(const Child& outer, const Child& inner, const Origin& origin) const {
    const Sequence first = inner_.sequenceOf(inner), second = inner_.table.undoing(outer_.sequenceOf(outer));
    for (const Symmetry& symmetry : inner_.table.alphabet.symmetries) {
      Sequence sequence = symmetry.forwards(first);
      sequence.insert(sequence.end(), second.begin(), second.end());
      scorer_.consider(halves_.variants[outer.start].symmetry->forwards(std::move(sequence)), origin);
    }
  }

  const Halves& halves_;
  const Budget& budget_;
  Scorer& scorer_;
  const Fingerprinter& fingerprinter_ = halves_.inner.fingerprinter;
  const Vectors right_ = ProductLanes(halves_.inner.alphabet, kRightSeed).expanded();
  const Side outer_, inner_;
};

}  // namespace

bool joinStreamed(const Halves& halves, const Budget& budget, Scorer& scorer) {
  return StreamedJoin(halves, halves.split.outer - 1, halves.split.inner - 1, budget, scorer).run();
}

bool joinStreamed(const Halves& halves, const Stems& stems, const Budget& budget, Scorer& scorer) {
  return stems.outer.empty() || stems.inner.empty() ||
         StreamedJoin(halves, stems.outer, stems.inner, budget, scorer).run();
}

}  // namespace d4max::chain
