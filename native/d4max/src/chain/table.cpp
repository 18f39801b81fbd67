#include "chain/table.hpp"

#include <algorithm>

#include "chain/duplicates.hpp"
#include "support/parallel.hpp"

namespace d4max::chain {
namespace {

constexpr size_t kCacheBytes = 128 << 10;  // a chunk's states stay in the second-level cache
constexpr size_t kLookAhead = 16;          // how early a slot is prefetched
constexpr size_t kCandidatesPerTimeCheck = 256, kPacksPerChunk = 1 << 15;  // the work between looks at the clock

// Keys for weights that have no exact form: a fingerprint, finely rounded. It has the members of ExactKeys.
struct RoundedKeys {
  using Operator = SparseMatrix;
  using State = Vectors;
  using Entry = Pack;

  static std::span<const Pack> entriesOf(const Vectors& state) { return state.packs; }
  void keysOf(const Pack* pulled, std::span<const Pack* const> states, uint64_t* out) const {
    FeatureBatch batch(fingerprinter, states.size());
    for (const Pack* state : states) batch.add(pulled, state);
    std::vector<Features> features(states.size());
    batch.finish(features.data());
    std::ranges::transform(features, out, Fingerprinter::keyOf);
  }

  const Alphabet& alphabet;
  const Fingerprinter& fingerprinter;
  const std::vector<SparseMatrix>&matrices = alphabet.matrices, &transposes = alphabet.transposes;
  const Vectors &left = fingerprinter.left, &right = fingerprinter.right;
};

template <class Keys>
uint64_t keyOfIdentity(const Keys& keys) {
  const auto* right = Keys::entriesOf(keys.right).data();
  uint64_t key = 0;
  keys.keysOf(Keys::entriesOf(keys.left).data(), {&right, 1}, &key);
  return key;
}

// Lists the children of a run of parents. A child's key comes from (layerᵀ left) · (parent right), so neither the
// product nor the layer is ever formed.
template <class Keys>
class Breeder {
 public:
  Breeder(const Table& table, const Keys& keys, int parentLevel)
      : table_(table),
        keys_(keys),
        parents_(table, parentLevel, keys.matrices, keys.right),
        layers_(keys.transposes, keys.left) {}

  const Buffer<Node>& childrenOf(uint32_t from, uint32_t to) {
    const auto& layers = table_.alphabet.layers;
    const size_t length = Keys::entriesOf(keys_.right).size();
    states_.clear();
    live_.clear();
    size_t total = 0;
    for (uint32_t id = from; id < to; id++) {
      if (!table_.nodes[id].isLive()) continue;
      const auto state = Keys::entriesOf(parents_.walk(id));
      states_.insert(states_.end(), state.begin(), state.end());
      const Alphabet::Layer& last = layers[table_.nodes[id].layer];
      live_.push_back({&last, id, table_.nodes[id].cost, total});
      total += std::count_if(layers.begin() + 1, layers.end(), [&](const auto& next) { return last.mayPrecede(next); });
    }
    children_.resize(total);
    chosen_.resize(live_.size());
    chosenStates_.resize(live_.size());
    childKeys_.resize(live_.size());
    for (uint32_t layer = 1; layer < layers.size(); layer++) {
      size_t count = 0;
      for (size_t i = 0; i < live_.size(); i++) {
        chosen_[count] = i;
        chosenStates_[count] = &states_[i * length];
        count += live_[i].last->mayPrecede(layers[layer]);
      }
      if (!count) continue;
      const auto pulled = Keys::entriesOf(layers_.walk(layers[layer].sequence()));
      keys_.keysOf(pulled.data(), std::span(chosenStates_).first(count), childKeys_.data());
      for (size_t i = 0; i < count; i++) {
        Parent& parent = live_[chosen_[i]];
        children_[parent.nextChild++] = {childKeys_[i], parent.id, layer, parent.cost + layers[layer].cost};
      }
    }
    return children_;
  }

 private:
  struct Parent {
    const Alphabet::Layer* last;
    uint32_t id, cost;
    size_t nextChild;
  };
  const Table& table_;
  const Keys& keys_;
  BasicNodeWalker<typename Keys::Operator, typename Keys::State> parents_;
  BasicWalker<typename Keys::Operator, typename Keys::State> layers_;
  Buffer<typename Keys::Entry> states_;
  std::vector<Parent> live_;
  std::vector<size_t> chosen_;
  std::vector<const typename Keys::Entry*> chosenStates_;
  std::vector<uint64_t> childKeys_;
  Buffer<Node> children_;
};

std::optional<std::vector<uint32_t>> findInverses(const std::vector<Factor>& factors) {
  std::vector<uint32_t> inverses;
  for (const Factor& factor : factors) {
    const Matrix inverse = adjoint(factor.matrix);
    const auto match = std::ranges::find_if(factors, [&](const Factor& other) {
      return other.sites == factor.sites && other.cost == factor.cost && differByPhase(other.matrix, inverse);
    });
    if (match == factors.end()) return {};
    inverses.push_back(uint32_t(match - factors.begin()));
  }
  return inverses;
}

}  // namespace

Table::Table(const std::vector<Factor>& factors, int sites)
    : alphabet(factors, sites),
      fingerprinter(alphabet),
      exactKeys_(ExactKeys::of(alphabet)),
      inverseFactors_(findInverses(factors)),
      history_(combine(alphabet.key[0], alphabet.key[1])) {
  const uint64_t key = exactKeys_ ? keyOfIdentity(*exactKeys_) : keyOfIdentity(RoundedKeys{alphabet, fingerprinter});
  nodes.append({key, 0, 0, 0});
}

void Table::growTo(int level, const Budget& budget, const std::string& cacheFolder) {
  while (completeLevels() <= level) {
    const store::Place place{cacheFolder, alphabet.key, completeLevels(), history_};
    if (!load(place)) {
      if (exactKeys_) {
        grow(*exactKeys_, budget);
      } else {
        grow(RoundedKeys{alphabet, fingerprinter}, budget);
      }
      history_ = store::checksumOf(nodes, starts_.back(), history_);
      store::save(place, nodes, starts_.back(), history_);
    }
    nextParent_ = starts_.back();
    starts_.push_back(nodes.size());
  }
}

bool Table::load(const store::Place& place) {
  if (nodes.size() != starts_.back()) return false;
  const int parents = completeLevels() - 1;
  const auto [stored, checksum] = store::load(place);
  auto fits = [&](const Node& node) {
    return node.parent >= begin(parents) && node.parent < end(parents) && nodes[node.parent].isLive() &&
           (!node.isLive() || node.layer < alphabet.layers.size());
  };
  if (stored.empty() || !std::all_of(stored.begin(), stored.end(), fits)) return false;
  try {
    for (const Node& node : stored) nodes.append(node);
  } catch (const LimitReached&) {
    nodes.truncate(starts_.back());
    throw;
  }
  history_ = checksum;
  return true;
}

template <class Keys>
void Table::grow(const Keys& keys, const Budget& budget) {
  const int parents = completeLevels() - 1;
  const size_t stateBytes = Keys::entriesOf(keys.right).size_bytes();
  const size_t chunk =
      std::clamp<size_t>(std::min(kCacheBytes / stateBytes, 500'000 / alphabet.layers.size()), 1, 1024);
  DuplicateTest duplicateTest(alphabet);
  Turns turns(nextParent_);
  forChunks(nextParent_, end(parents), chunk, budget, [&] {
    return [&, breeder = Breeder<Keys>(*this, keys, parents)](size_t from, size_t to) mutable {
      const Buffer<Node>* children = nullptr;
      turns.take(
          from, to, [&] { children = &breeder.childrenOf(uint32_t(from), uint32_t(to)); },
          [&] {
            for (size_t i = 0; i < children->size(); i++) {
              if (i + 2 * kLookAhead < children->size()) nodes.prefetchSlot((*children)[i + 2 * kLookAhead].key);
              if (i + kLookAhead < children->size()) nodes.prefetchNode((*children)[i + kLookAhead].key);
              const Node& child = (*children)[i];
              // Tiny angles crowd many products under one key, and then a chunk takes long.
              if (!isExact() && i % kCandidatesPerTimeCheck == 0) budget.checkTime();
              nodes.consider(child, end(parents), [&](const Node& known) {
                return isExact() || duplicateTest.areDuplicates(sequenceOf(child), sequenceOf(known));
              });
            }
            nextParent_ = uint32_t(to);
          });
    };
  });
}

Sequence Table::sequenceOf(const Node& last) const {
  constexpr size_t kUsualLength = 32;
  Sequence sequence;
  sequence.reserve(kUsualLength);
  // Only the root has the empty layer.
  for (const Node* node = &last; node->layer; node = &nodes[node->parent]) {
    const auto layer = alphabet.layers[node->layer].sequence();
    sequence.insert(sequence.end(), layer.rbegin(), layer.rend());
  }
  std::reverse(sequence.begin(), sequence.end());
  return sequence;
}

Sequence Table::sequenceOf(uint32_t id, uint32_t nextLayer) const {
  return nextLayer ? sequenceOf(Node{.key = 0, .parent = id, .layer = nextLayer, .cost = 0}) : sequenceOf(id);
}

std::map<uint64_t, size_t> Table::endingsOf(int level) const {
  std::vector<size_t> endingIn(alphabet.layers.size());
  for (uint32_t id = begin(level); id < end(level); id++) {
    if (nodes[id].isLive()) endingIn[nodes[id].layer]++;
  }
  std::map<uint64_t, size_t> endings;
  for (size_t layer = 0; layer < endingIn.size(); layer++) {
    if (endingIn[layer]) endings[alphabet.layers[layer].needlessNext] += endingIn[layer];
  }
  return endings;
}

size_t Table::childCount(int level) {
  if (const auto known = childCounts_.find(level); known != childCounts_.end()) return known->second;
  Buffer<uint64_t> members;  // side by side, which is several times quicker to count
  for (const auto& layer : std::span(alphabet.layers).subspan(1)) members.push_back(layer.members);
  size_t count = 0;
  for (const auto& ending : endingsOf(level)) {
    const auto mayFollow = [&](uint64_t next) { return !(ending.first & next); };
    count += ending.second * size_t(std::ranges::count_if(members, mayFollow));
  }
  return childCounts_[level] = count;
}

const CosetTree& Table::cosetTree(Subgroup subgroup, int layerCount) {
  return cosetTrees_.try_emplace({subgroup, layerCount}, alphabet, subgroup, layerCount).first->second;
}

Table& Table::ofInverses() {
  if (inverseFactors_) return *this;
  if (!inverseTable_) {
    std::vector<Factor> inverses = alphabet.factors;
    for (Factor& factor : inverses) factor.matrix = adjoint(factor.matrix);
    inverseTable_ = std::make_unique<Table>(inverses, std::countr_zero(alphabet.size));
  }
  return *inverseTable_;
}

Sequence Table::undoing(Sequence sequence) const {
  std::ranges::reverse(sequence);
  if (inverseFactors_) {
    for (uint32_t& factor : sequence) factor = (*inverseFactors_)[factor];
  }
  return sequence;
}

const CellIndex& Table::cellsOf(int level, const Budget& budget) {
  if (const auto known = cells_.find(level); known != cells_.end()) return known->second;
  Buffer<uint64_t> cells(size(level));
  forChunks(begin(level), end(level), 1 + kPacksPerChunk / fingerprinter.right.packs.size(), budget, [&] {
    return [&, walker = NodeWalker(*this, level, fingerprinter.right)](size_t from, size_t to) mutable {
      FeatureBatch batch(fingerprinter, to - from);
      std::vector<uint32_t> live;
      for (auto id = uint32_t(from); id < to; id++) {
        if (!nodes[id].isLive()) continue;
        live.push_back(id);
        batch.add(fingerprinter.left.packs.data(), walker.walk(id).packs.data());
      }
      std::vector<Features> features(live.size());
      batch.finish(features.data());
      for (size_t i = 0; i < live.size(); i++) cells[live[i] - begin(level)] = fingerprinter.cellOf(features[i]);
    };
  });
  return cells_.try_emplace(level, nodes, begin(level), cells).first->second;
}

}  // namespace d4max::chain
