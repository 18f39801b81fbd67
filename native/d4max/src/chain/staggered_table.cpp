#include "chain/staggered_table.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "support/hash.hpp"

namespace d4max::chain {
namespace {

constexpr uint32_t kEntriesPerTimeCheck = 256;
constexpr double kRounding = 1e-11;  // products whose four numbers all agree this well are taken for one

void setAtRandom(Vectors& vectors, size_t lane, uint64_t seed) {
  Random random(seed);
  std::vector<Complex> vector(vectors.rows);
  double squares = 0;
  for (Complex& entry : vector) {
    entry.real(random.signedUnit());
    entry.imag(random.signedUnit());
    squares += norm(entry);
  }
  for (size_t row = 0; row < vector.size(); row++) vectors.set(row, lane, vector[row] / std::sqrt(squares));
}

// Numbers the distinct overlaps in the order in which they come.
class OverlapNumbers {
 public:
  uint32_t numberOf(const Overlap& overlap) {
    if (2 * known_.size() >= slots_.size()) widen();
    const uint64_t hash = hashOf(overlap);
    size_t place = hash & (slots_.size() - 1);
    for (; slots_[place].isUsed(); place = (place + 1) & (slots_.size() - 1)) {
      const Slot& slot = slots_[place];
      if (slot.hash == uint32_t(hash) && agree(known_[slot.number], overlap)) return slot.number;
    }
    slots_[place] = {uint32_t(hash), uint32_t(known_.size())};
    known_.push_back(overlap);
    return slots_[place].number;
  }

 private:
  struct Slot {
    bool isUsed() const { return number != ~0u; }
    uint32_t hash = 0, number = ~0u;
  };

  // Equal overlaps may round apart, which costs only an entry.
  static uint64_t hashOf(const Overlap& overlap) {
    return mix(uint64_t(int64_t((overlap.lanes[0] + overlap.lanes[1]) * 0x1p30)));
  }
  static bool agree(const Overlap& a, const Overlap& b) {
    return std::ranges::equal(a.lanes, b.lanes, [](double x, double y) { return std::abs(x - y) <= kRounding; });
  }
  void widen() {
    Buffer<Slot> wider(4 * slots_.size());
    for (const Slot& slot : slots_) {
      if (!slot.isUsed()) continue;
      size_t place = slot.hash & (wider.size() - 1);
      while (wider[place].isUsed()) place = (place + 1) & (wider.size() - 1);
      wider[place] = slot;
    }
    slots_.swap(wider);
  }

  Buffer<Slot> slots_ = Buffer<Slot>(64);
  Buffer<Overlap> known_;
};

Overlap overlapOf(const Vectors& left, const Vectors& right) {
  Overlap overlap;
  kKernels.overlaps(left.packs.data(), right.packs.data(), left.rows, 1, &overlap);
  return overlap;
}

StaggeredTable::Point pointOf(const Overlap& overlap, size_t rows) {
  return {std::sqrt(float(overlap.lanes[0] / double(rows))), std::sqrt(float(overlap.lanes[1] / double(rows)))};
}

}  // namespace

ProbedAlphabet::ProbedAlphabet(const std::vector<Factor>& factors, int sites)
    : alphabet(factors, sites),
      left(alphabet.size, Pack::kLanes),
      right(alphabet.size, Pack::kLanes),
      layersByMask(size_t(1) << sites) {
  for (size_t lane = 0; lane < Pack::kLanes; lane++) {
    setAtRandom(left, lane, Pack::kLanes + 1);
    setAtRandom(right, lane, lane + 1);
  }
  for (uint32_t layer = 0; layer < alphabet.layers.size(); layer++) {
    SiteMask used = 0;
    for (uint32_t factor : alphabet.layers[layer].sequence()) used |= factors[factor].siteMask();
    for (SiteMask free = 0; free < layersByMask.size(); free++) {
      if (!(used & ~free)) layersByMask[free].push_back(layer);
    }
  }
}

StaggeredTable::StaggeredTable(const ProbedAlphabet& probed) : probed_(probed) {
  entries_.push_back({0, 0, 0, pointOf(overlapOf(probed.left, probed.right), probed.left.rows)});
}

StaggeredTable::StaggeredTable(const StaggeredTable& parent, SiteMask free, const Budget& budget)
    : probed_(parent.probed_), parent_(&parent) {
  const Alphabet& alphabet = probed_.alphabet;
  const auto& layers = probed_.layersOn(free);
  // A child's numbers come from (layerᵀ left) · (parent right), so its product is never formed.
  std::vector<Vectors> pulled;
  Walker pulling(alphabet.transposes, probed_.left), pushing(alphabet.matrices, probed_.right);
  for (uint32_t layer : layers) {
    pulled.push_back(pulling.walk(alphabet.layers[layer].sequence()));
    allowedFactors_ |= alphabet.layers[layer].members;
  }
  OverlapNumbers numbers;
  for (uint32_t id = 0; id < parent.size(); id++) {
    if (id % kEntriesPerTimeCheck == 0) budget.checkTime();
    const Vectors& state = pushing.walk(parent.sequenceOf(id));
    const uint64_t needless = parent.needlessAfter(id);
    for (size_t i = 0; i < layers.size(); i++) {
      const Alphabet::Layer& layer = alphabet.layers[layers[i]];
      if (layer.members & needless) continue;
      const Overlap overlap = overlapOf(pulled[i], state);
      const Entry entry{id, layers[i], parent.costOf(id) + layer.cost, pointOf(overlap, alphabet.size)};
      const uint32_t number = numbers.numberOf(overlap);
      if (number == size()) {
        entries_.push_back(entry);
      } else if (entry.cost < costOf(number)) {
        entries_[number] = entry;
      }
    }
  }
}

// A factor can move into the last layer, or merge with one there, only if that layer allows it.
uint64_t StaggeredTable::needlessAfter(uint32_t id) const {
  const Alphabet::Layer& last = probed_.alphabet.layers[entries_[id].layer];
  return last.length ? allowedFactors_ & last.needlessNext : allowedFactors_;
}

StaggeredTable& StaggeredTable::followedBy(SiteMask free, const Budget& budget) {
  budget.checkWork(double(size()) * double(probed_.layersOn(free).size()));
  auto& child = children_[free];
  if (!child) child.reset(new StaggeredTable(*this, free, budget));
  return *child;
}

std::vector<uint32_t> StaggeredTable::layersOf(uint32_t id) const {
  if (!parent_) return {};
  auto layers = parent_->layersOf(entries_[id].parent);
  layers.push_back(entries_[id].layer);
  return layers;
}

Sequence StaggeredTable::sequenceOf(uint32_t id) const {
  constexpr size_t kUsualLength = 16;
  Sequence sequence;
  sequence.reserve(kUsualLength);
  for (const StaggeredTable* table = this; table->parent_; table = table->parent_) {
    const auto layer = probed_.alphabet.layers[table->entries_[id].layer].sequence();
    sequence.insert(sequence.end(), layer.rbegin(), layer.rend());
    id = table->entries_[id].parent;
  }
  std::ranges::reverse(sequence);
  return sequence;
}

const Buffer<float>& StaggeredTable::leftImages(const Budget& budget) {
  if (!leftImages_.empty()) return leftImages_;
  const size_t rows = probed_.alphabet.size;
  Buffer<float> images(2 * rows * size());
  Walker walker(probed_.alphabet.matrices, probed_.left.conjugated());
  for (uint32_t id = 0; id < size(); id++) {
    if (id % kEntriesPerTimeCheck == 0) budget.checkTime();
    const Vectors& image = walker.walk(sequenceOf(id));
    for (size_t row = 0; row < rows; row++) {
      images[2 * rows * id + row] = float(image.get(row, 0).real());
      images[2 * rows * id + rows + row] = float(image.get(row, 0).imag());
    }
  }
  leftImages_.swap(images);
  return leftImages_;
}

void StaggeredTable::makeIndex() {
  if (!firstInCell_.empty()) return;
  const size_t cells = std::bit_ceil(size_t(size()));
  Buffer<uint32_t> first(cells, kNone);
  occupied_.assign(std::max<size_t>(1, cells / 2), 0);
  nextInCell_.resize(size());
  for (uint32_t id = 0; id < size(); id++) {
    const uint64_t hash = hashOf(coordinate(entries_[id].point[0]), coordinate(entries_[id].point[1]));
    const uint64_t bit = hash & (64 * occupied_.size() - 1);
    occupied_[bit / 64] |= uint64_t(1) << bit % 64;
    nextInCell_[id] = std::exchange(first[hash & (cells - 1)], id);
  }
  firstInCell_.swap(first);
}

}  // namespace d4max::chain
