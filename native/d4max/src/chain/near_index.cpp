#include "chain/near_index.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/parallel.hpp"

namespace d4max::chain {
namespace {

uint64_t strideOf(size_t axis) { return mix(axis + 1) | 1; }

}  // namespace

NearIndex::NearIndex(const Table& table, int level, double infidelity, const Budget& budget)
    : level(level),
      length(2 * table.alphabet.size * table.alphabet.size),
      radius_(float(std::sqrt(2 - 2 * std::sqrt(std::max(0.0, 1 - infidelity))) + 2e-6)) {
  const auto& symmetries = table.alphabet.symmetries;
  std::vector<uint32_t> live;
  for (uint32_t id = table.begin(level); id < table.end(level); id++) {
    if (table.nodes[id].isLive()) live.push_back(id);
  }
  const size_t count = live.size() * symmetries.size();
  if (count >> 31) throw LimitReached("memory");
  chooseGrid(count, table.alphabet.size);
  starts_.resize((axes_ ? std::bit_ceil(count) : 1) + 1);
  Buffer<float> unsorted(count * length);
  Buffer<uint32_t> buckets(count);
  const Vectors identity = Vectors::columnsOf(Matrix::identity(table.alphabet.size));
  forChunks(0, live.size(), 1 + 65536 / (length * symmetries.size()), budget, [&] {
    return [&, walker = NodeWalker(table, level, identity)](size_t from, size_t to) mutable {
      const size_t size = table.alphabet.size;
      const double scale = 1 / std::sqrt(double(size));
      for (size_t i = from, entry = from * symmetries.size(); i < to; i++) {
        const Vectors& product = walker.walk(live[i]);
        for (const Symmetry& symmetry : symmetries) {
          float* point = &unsorted[entry * length];
          for (size_t row = 0; row < size; row++) {
            for (size_t column = 0; column < size; column++) {
              const Complex value = scale * product.get(row, column);
              float* pair = point + 2 * (symmetry.indexMap[row] * size + symmetry.indexMap[column]);
              pair[0] = float(value.real());
              pair[1] = float(symmetry.conjugates ? -value.imag() : value.imag());
            }
          }
          uint64_t cell = 0;
          for (size_t axis = 0; axis < axes_; axis++)
            cell += strideOf(axis) * uint32_t(coordinate(point, axis) * density_);
          buckets[entry++] = bucketOf(cell);
        }
      }
    };
  });

  for (uint32_t bucket : buckets) starts_[bucket]++;
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  labels.resize(count);
  for (size_t i = count; i-- > 0;) {
    buckets[i] = --starts_[buckets[i]];
    labels[buckets[i]] = {live[i / symmetries.size()], uint32_t(i % symmetries.size())};
  }
  if (!axes_) {
    entries = std::move(unsorted);
    return;
  }
  entries.resize(unsorted.size());
  for (size_t i = 0; i < count; i++) std::copy_n(&unsorted[i * length], length, &entries[buckets[i] * length]);
}

void NearIndex::chooseGrid(size_t count, size_t size) {
  // A look-up in a cell costs about as much as 256 multiplications, and a coordinate's range is about 1.2 / size.
  const double lookUp = 256.0 / double(length), range = 1.2 / double(size);
  comparisonsPerQuery = double(count);
  for (size_t axes = 1; axes <= std::min(kMaxAxes, size * size - 1); axes++) {
    for (double width = 2 * radius_; width < range; width *= 1.5) {
      const double cells = std::pow(1 + 2 * radius_ / width, double(axes));
      const double cost = 4.0 * double(axes) + cells * (lookUp + double(count) * std::pow(width / range, double(axes)));
      if (cost < comparisonsPerQuery) {
        comparisonsPerQuery = cost;
        axes_ = axes;
        density_ = float(1 / width);
      }
    }
  }
  Random random(5);
  for (size_t axis = 0; axis < axes_; axis++) {
    std::vector<double> direction(length);
    for (double& x : direction) x = random.signedUnit();
    const double norm = std::sqrt(std::inner_product(direction.begin(), direction.end(), direction.begin(), 0.0));
    for (double x : direction) directions_.push_back(float(x / norm));
  }
}

float NearIndex::coordinate(const float* point, size_t axis) const {
  const float* direction = &directions_[axis * length];
  float re = 0, im = 0;
  for (size_t i = 0; i < length; i += 2) {
    re += direction[i] * point[i] - direction[i + 1] * point[i + 1];
    im += direction[i] * point[i + 1] + direction[i + 1] * point[i];
  }
  return std::sqrt(re * re + im * im);
}

void NearIndex::addBucketsNear(const float* point, std::vector<uint32_t>& buckets) const {
  std::array<uint64_t, size_t(1) << kMaxAxes> cells;
  cells[0] = 0;
  size_t count = 1;
  for (size_t axis = 0; axis < axes_; axis++) {
    const float x = coordinate(point, axis);
    // A cell is two radii wide at least, so two of them cover the range.
    const auto low = uint32_t(std::max(0.0f, x - radius_) * density_), high = uint32_t((x + radius_) * density_);
    for (size_t i = 0; i < count; i++) cells[i] += strideOf(axis) * low;
    if (high == low) continue;
    for (size_t i = 0; i < count; i++) cells[count + i] = cells[i] + strideOf(axis);
    count *= 2;
  }
  for (size_t i = 0; i < count; i++) buckets.push_back(bucketOf(cells[i]));
}

}  // namespace d4max::chain
