#include "chain/coset_sieve.hpp"

#include <algorithm>

#include "chain/cell_match.hpp"

namespace d4max::chain {
namespace {

// Sorts the stems from `first` on, which share a start and a node, and makes one of those with the same layer.
void mergeRepeats(Buffer<Stem>& stems, size_t first) {
  std::ranges::sort(std::span(stems).subspan(first), {}, &Stem::layer);
  size_t kept = first;
  for (size_t i = first; i < stems.size(); i++) {
    if (kept > first && stems[kept - 1].layer == stems[i].layer) {
      stems[kept - 1].needless &= stems[i].needless;
    } else {
      stems[kept++] = stems[i];
    }
  }
  stems.resize(kept);
}

// The stems of the sequences in these cosets, which are sorted. Empty if there are more than `most`.
std::optional<Buffer<Stem>> stemsOf(const Table& table, const CosetTree& tree, const Buffer<Child>& cosets, size_t most,
                                    const Budget& budget) {
  // The stems of a coset whose node allows every layer.
  std::map<uint32_t, Buffer<Stem>> byLeaf;
  const auto& layers = table.alphabet.layers;
  auto stemsAt = [&](uint32_t leaf) -> const Buffer<Stem>& {
    const auto [entry, isNew] = byLeaf.try_emplace(leaf);
    if (!isNew) return entry->second;
    budget.checkTime();
    const CosetTree::Masks masks = tree.masksAt(leaf);
    const uint64_t absent = masks.settled & ~masks.last;
    if (tree.layerCount() == 1) return entry->second = {{0, 0, 0, absent}};
    for (uint32_t i = 1; i < layers.size(); i++) {
      if ((layers[i].members & masks.settled) == masks.first) entry->second.push_back({0, 0, i, absent});
    }
    return entry->second;
  };

  Buffer<Stem> stems;
  for (size_t i = 0; i < cosets.size();) {
    const uint32_t start = cosets[i].start, node = cosets[i].parent;
    const Alphabet::Layer& before = layers[table.nodes[node].layer];
    const size_t first = stems.size();
    for (; i < cosets.size() && cosets[i].start == start && cosets[i].parent == node; i++) {
      for (const Stem& stem : stemsAt(cosets[i].leaf)) {
        const Alphabet::Layer& last = stem.layer ? layers[stem.layer] : before;
        if (before.mayPrecede(layers[stem.layer]))
          stems.push_back({start, node, stem.layer, last.needlessNext | stem.needless});
      }
    }
    mergeRepeats(stems, first);
    if (stems.size() > most) return {};
  }
  return stems;
}

}  // namespace

std::optional<Stems> siftCosets(const Halves& halves, Subgroup subgroup, Split parents, double infidelity,
                                const Budget& budget) {
  const CosetTree& outerTree = halves.outer.cosetTree(subgroup, halves.split.outer - parents.outer);
  const CosetTree& innerTree = halves.inner.cosetTree(subgroup, halves.split.inner - parents.inner);
  if (!outerTree.isComplete() || !innerTree.isComplete()) return {};
  const Vectors lanes = symmetricLanes(halves.inner.alphabet);
  const Frontier outer(halves.outer, outerTree, halves.outerStarts(lanes), parents.outer);
  const Frontier inner(halves.inner, innerTree, lanes, parents.inner);

  // A coset's hash works on every row, and one of the layer tree on a few. The ratio is measured.
  const double timePerHash = 1 + double(lanes.rows) / 10, sequences = halves.outerSize + halves.innerSize;
  const size_t cosets = outer.size() + inner.size();
  if (double(cosets) * timePerHash > sequences) return {};

  // Past these numbers, the survivors would take about as long as the sequences did without the sieve.
  const size_t mostCosets = 4096 + cosets / 16, mostStems = 4096 + size_t(sequences / 48);
  const auto matches = matchCells(outer, inner, halves.distanceAt(infidelity), mostCosets, budget);
  if (!matches) return {};
  auto outerStems = stemsOf(halves.outer, outerTree, matches->outer, mostStems, budget);
  if (!outerStems) return {};
  auto innerStems = stemsOf(halves.inner, innerTree, matches->inner, mostStems, budget);
  if (!innerStems) return {};
  return Stems{std::move(*outerStems), std::move(*innerStems)};
}

}  // namespace d4max::chain
