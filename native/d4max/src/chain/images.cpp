#include "chain/images.hpp"

#include <algorithm>
#include <cmath>

#include "support/hash.hpp"

namespace d4max::chain {
namespace {

// Rounding can give equal images two keys. Both are then kept, which costs time and loses nothing.
uint32_t keyOf(const Sketch& sketch) {
  uint64_t key = 0;
  for (float value : sketch) key = key * 0x9E3779B97F4A7C15ull + uint64_t((double(value) + 2.3) * 0x1p16);
  return uint32_t(mix(key));
}

}  // namespace

Images::Operation::Operation(const Factor& factor, int sites) : rows(size_t(1) << sites) {
  const Matrix& matrix = factor.matrix;
  std::vector<uint32_t> spread(matrix.size);
  for (size_t local = 0; local < matrix.size; local++) {
    for (size_t i = 0; i < factor.sites.size(); i++) spread[local] |= uint32_t(local >> i & 1) << factor.sites[i];
    size_t terms = 0;
    for (size_t column = 0; column < matrix.size; column++) terms += matrix(local, column) != 0.0;
    termsPerRow = std::max(termsPerRow, terms);
  }
  for (uint32_t row = 0; row < rows; row++) {
    const auto local = size_t(std::ranges::find(spread, row & factor.siteMask()) - spread.begin());
    for (size_t column = 0; column < matrix.size; column++) {
      if (matrix(local, column) == 0.0) continue;
      sources.push_back((row & ~factor.siteMask()) | spread[column]);
      values.push_back(matrix(local, column));
    }
    sources.resize((row + 1) * termsPerRow);
    values.resize(sources.size());
  }
}

void Images::Operation::apply(const Image& in, Image& out) const {
  out.resize(in.size());
  for (size_t term = 0; term < termsPerRow; term++) {
    for (size_t row = 0; row < rows; row++) {
      const Complex value = values[row * termsPerRow + term];
      const Complex* source = in.data() + sources[row * termsPerRow + term];
      Complex* result = out.data() + row;
      if (term > 0) {
        for (size_t i = 0; i < in.size(); i += rows) result[i] += value * source[i];
      } else if (value == 1.0) {
        for (size_t i = 0; i < in.size(); i += rows) result[i] = source[i];
      } else {
        for (size_t i = 0; i < in.size(); i += rows) result[i] = value * source[i];
      }
    }
  }
}

Images::Images(const ColumnObjective& objective, const std::vector<Factor>& factors, const Image& root)
    : sketcher(objective), objective_(objective), root_(root), alphabet_(factors, objective.sites), slots_(1024) {
  for (const Factor& factor : factors) operations_.emplace_back(factor, objective.sites);
  add({0, 0, 0}, root, 0);
}

Word Images::wordOf(Node node) const {
  Word word;
  for (; node.layer; node = nodes_[node.parent]) {
    const auto layer = alphabet_.layers[node.layer].word();
    word.insert(word.begin(), layer.begin(), layer.end());
  }
  return word;
}

void Images::multiplyOut(const Node& node, Image& image, Image& spare) const {
  if (!node.layer) {
    image = root_;
    return;
  }
  multiplyOut(nodes_[node.parent], image, spare);
  for (uint32_t factor : alphabet_.layers[node.layer].word()) {
    operations_[factor].apply(image, spare);
    image.swap(spare);
  }
}

bool Images::areOne(const Image& a, const Image& b) const { return objective_.infidelity(a, b) < 1e-24; }

void Images::forChildren(size_t parent, Scratch& scratch, const Visitor& visit) const {
  const Node node = nodes_[parent];
  auto& prefixes = scratch.prefixes;
  prefixes.resize(size_t(objective_.sites) + 1);
  multiplyOut(node, prefixes[0], scratch.spare);
  // A layer does the same without a factor that leaves the image as it is.
  uint64_t needless = alphabet_.layers[node.layer].needlessNext;
  for (size_t factor = 0; factor < std::min<size_t>(operations_.size(), 64); factor++) {
    if (needless >> factor & 1) continue;
    operations_[factor].apply(prefixes[0], scratch.spare);
    if (areOne(prefixes[0], scratch.spare)) needless |= uint64_t(1) << factor;
  }
  std::span<const uint32_t> last;
  for (size_t number = 1; number < alphabet_.layers.size(); number++) {
    const Alphabet::Layer& layer = alphabet_.layers[number];
    if (layer.members & needless) continue;
    const auto word = layer.word();
    for (auto i = size_t(std::ranges::mismatch(word, last).in1 - word.begin()); i < word.size(); i++) {
      operations_[word[i]].apply(prefixes[i], prefixes[i + 1]);
    }
    last = word;
    visit({uint32_t(parent), uint32_t(number), node.cost + layer.cost}, prefixes[word.size()]);
  }
}

void Images::widenSlots() {
  if (slots_.size() > UINT32_MAX / 2) throw LimitReached("memory");
  Buffer<Slot> wider(2 * slots_.size());
  for (const Slot& slot : slots_) {
    if (!slot.nodePlusOne) continue;
    size_t at = slot.key & (wider.size() - 1);
    while (wider[at].nodePlusOne) at = (at + 1) & (wider.size() - 1);
    wider[at] = slot;
  }
  slots_ = std::move(wider);
}

void Images::add(const Node& node, const Image& image, size_t levelBegin) {
  if (2 * nodes_.size() > slots_.size()) widenSlots();
  const Sketch sketch = sketcher(image);
  const uint32_t key = keyOf(sketch);
  size_t at = key & (slots_.size() - 1);
  for (; slots_[at].nodePlusOne; at = (at + 1) & (slots_.size() - 1)) {
    if (slots_[at].key != key) continue;
    const size_t number = slots_[at].nodePlusOne - 1;
    multiplyOut(nodes_[number], known_, spare_);
    if (!areOne(known_, image)) continue;
    if (number >= levelBegin && node.cost < nodes_[number].cost) nodes_[number] = node;
    return;
  }
  points_.push_back({sketch, uint32_t(nodes_.size())});
  nodes_.push_back(node);
  slots_[at] = {key, uint32_t(nodes_.size())};
}

void Images::grow(const Budget& budget) {
  tree_.reset();
  points_.clear();
  const size_t levelBegin = nodes_.size();
  Scratch scratch;
  const Visitor keep = [&](const Node& node, const Image& image) { add(node, image, levelBegin); };
  for (size_t parent = begin_; parent < levelBegin; parent++) {
    budget.checkTime();
    forChildren(parent, scratch, keep);
  }
  begin_ = levelBegin;
}

const SketchTree& Images::tree(const Budget& budget) {
  if (!tree_) tree_.emplace(std::move(points_), budget);
  return *tree_;
}

}  // namespace d4max::chain
