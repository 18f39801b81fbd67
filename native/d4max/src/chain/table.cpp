#include "chain/table.hpp"

#include <algorithm>

#include "chain/twins.hpp"
#include "support/parallel.hpp"

namespace d4max::chain {
namespace {

constexpr size_t kCacheBytes = 128 << 10, kLookAhead = 16, kOffersPerTimeCheck = 256;

// Lists the children of a run of parents. A child's fingerprint is (layerᵀ left) · (parent right), so neither the
// product nor the layer is ever formed.
class Breeder {
 public:
  Breeder(const Table& table, int parentLevel)
      : table_(table),
        parents_(table, parentLevel, table.fingerprinter.right),
        layers_(table.alphabet.transposes, table.fingerprinter.left) {}

  const Buffer<Node>& childrenOf(uint32_t from, uint32_t to) {
    const auto& layers = table_.alphabet.layers;
    const Fingerprinter& fingerprinter = table_.fingerprinter;
    const size_t packs = fingerprinter.right.packs.size();
    states_.clear();
    live_.clear();
    size_t total = 0;
    for (uint32_t id = from; id < to; id++) {
      if (!table_.nodes[id].isLive()) continue;
      const auto& state = parents_.walk(id).packs;
      states_.insert(states_.end(), state.begin(), state.end());
      const Alphabet::Layer& last = layers[table_.nodes[id].layer];
      live_.push_back({&last, id, table_.nodes[id].cost, total});
      total += std::count_if(layers.begin() + 1, layers.end(), [&](const auto& next) { return last.mayPrecede(next); });
    }
    children_.resize(total);
    chosen_.resize(live_.size());
    features_.resize(live_.size());
    FeatureBatch batch(fingerprinter, live_.size());
    for (uint32_t layer = 1; layer < layers.size(); layer++) {
      size_t count = 0;
      for (size_t i = 0; i < live_.size(); i++) {
        chosen_[count] = i;
        count += live_[i].last->mayPrecede(layers[layer]);
      }
      if (!count) continue;
      const Pack* pulled = layers_.walk(layers[layer].word()).packs.data();
      for (size_t i = 0; i < count; i++) batch.add(pulled, &states_[chosen_[i] * packs]);
      batch.finish(features_.data());
      for (size_t i = 0; i < count; i++) {
        Parent& parent = live_[chosen_[i]];
        children_[parent.nextChild++] = {fingerprinter.cellOf(features_[i]), Fingerprinter::checkOf(features_[i]),
                                         parent.id, layer, parent.cost + layers[layer].cost};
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
  NodeWalker parents_;
  Walker layers_;
  Buffer<Pack> states_;
  std::vector<Parent> live_;
  std::vector<size_t> chosen_;
  std::vector<Features> features_;
  Buffer<Node> children_;
};

}  // namespace

Table::Table(const std::vector<Factor>& factors, int sites)
    : alphabet(factors, sites),
      fingerprinter(alphabet),
      isLattice_(spansLattice(factors)),
      history_(combine(alphabet.key[0], alphabet.key[1])) {
  const Features features = fingerprinter.featuresOf(fingerprinter.right);
  nodes.append({fingerprinter.cellOf(features), Fingerprinter::checkOf(features), 0, 0, 0});
}

void Table::growTo(int level, const Budget& budget, const std::string& cacheFolder) {
  while (completeLevels() <= level) {
    const store::Place place{cacheFolder, alphabet.key, completeLevels(), history_};
    if (!load(place)) {
      grow(budget);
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
  nodes.reserve(nodes.size() + stored.size());
  for (size_t i = 0; i < stored.size(); i++) {
    if (i + kLookAhead < stored.size()) nodes.prefetchSlot(stored[i + kLookAhead].cell);
    nodes.append(stored[i]);
  }
  history_ = checksum;
  return true;
}

void Table::grow(const Budget& budget) {
  const int parents = completeLevels() - 1;
  const size_t stateBytes = fingerprinter.right.packs.size() * sizeof(Pack);
  const size_t chunk =
      std::clamp<size_t>(std::min(kCacheBytes / stateBytes, 500'000 / alphabet.layers.size()), 1, 1024);
  TwinTest twinTest(alphabet);
  Turns turns(nextParent_);
  forChunks(nextParent_, end(parents), chunk, budget, [&] {
    return [&, breeder = Breeder(*this, parents)](size_t from, size_t to) mutable {
      const Buffer<Node>* children = nullptr;
      turns.take(
          from, to, [&] { children = &breeder.childrenOf(uint32_t(from), uint32_t(to)); },
          [&] {
            for (size_t i = 0; i < children->size(); i++) {
              if (i + 2 * kLookAhead < children->size()) nodes.prefetchSlot((*children)[i + 2 * kLookAhead].cell);
              if (i + kLookAhead < children->size()) nodes.prefetchNode((*children)[i + kLookAhead].cell);
              const Node& child = (*children)[i];
              // Tiny angles crowd many products into one cell, and then a chunk takes long.
              if (!isLattice_ && i % kOffersPerTimeCheck == 0) budget.checkTime();
              nodes.offer(child, end(parents), [&](const Node& known) {
                return isLattice_ || twinTest.areTwins(wordOf(child), wordOf(known));
              });
            }
            nextParent_ = uint32_t(to);
          });
    };
  });
}

Word Table::wordOf(const Node& last) const {
  Word word;
  // Only the root has the empty layer.
  for (const Node* node = &last; node->layer; node = &nodes[node->parent]) {
    const auto layer = alphabet.layers[node->layer].word();
    word.insert(word.end(), layer.rbegin(), layer.rend());
  }
  std::reverse(word.begin(), word.end());
  return word;
}

const CellFilter& Table::filterOf(int level) {
  return filters_.try_emplace(level, nodes, begin(level), end(level)).first->second;
}

const Vectors& NodeWalker::walk(uint32_t id, size_t level) {
  if (path_[level].id == id) return walker_.walk({}, path_[level].length);
  const Node& node = table_.nodes[id];
  if (path_[level - 1].id != node.parent) walk(node.parent, level - 1);
  const auto word = table_.alphabet.layers[node.layer].word();
  path_[level] = {id, path_[level - 1].length + word.size()};
  return walker_.walk(word, path_[level - 1].length);
}

}  // namespace d4max::chain
