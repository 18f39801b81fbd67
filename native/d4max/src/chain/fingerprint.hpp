// Four numbers that know a matrix A up to its phase and the symmetries. Each lane holds |leftᵀ A right| for a pair of
// random vectors, renamed in every way, and a feature is a sum over the lanes. Real vectors hide conjugation too.
// The features move little when A does, so a coarse grid on them finds a matrix that is known only roughly.
#pragma once

#include <utility>

#include "chain/alphabet.hpp"
#include "chain/walker.hpp"
#include "support/hash.hpp"

namespace d4max::chain {

class Fingerprinter {
 public:
  explicit Fingerprinter(const Alphabet& alphabet);

  Features featuresOf(const Vectors& rightImage) const;

  uint64_t cellOf(const Features& features) const {
    uint64_t sum = 0;
    for (size_t k = 0; k < 4; k++) sum += kStrides[k] * coordinate(features[k], k);
    return mix(sum);
  }

  // Far finer than a cell.
  static uint64_t keyOf(const Features& features) {
    uint64_t sum = 0;
    for (size_t k = 0; k < 4; k++) sum += kStrides[k] * uint64_t(int64_t((features[k] + kOffset) * 0x1p30));
    return mix(sum);
  }

  static bool areWithin(const Features& a, const Features& b, const Features& drift) {
    for (size_t k = 0; k < a.size(); k++) {
      if (std::abs(a[k] - b[k]) > drift[k]) return false;
    }
    return true;
  }

  // How far each feature can move between matrices with this infidelity.
  Features driftAt(double infidelity) const;
  // Up to this infidelity, a look-up visits few cells.
  double reach() const { return reach_; }

  template <class Visit>
  void forCellsNear(const Features& features, const Features& drift, Visit visit) const {
    std::array<uint64_t, 4> low, span;
    uint64_t base = 0, anySpan = 0;
    for (size_t k = 0; k < 4; k++) {
      low[k] = coordinate(features[k] - drift[k], k);
      anySpan |= span[k] = coordinate(features[k] + drift[k], k) - low[k];
      base += kStrides[k] * low[k];
    }
    if (!anySpan) return visit(mix(base));
    for (uint64_t a = 0; a <= span[0]; a++) {
      for (uint64_t b = 0; b <= span[1]; b++) {
        for (uint64_t c = 0; c <= span[2]; c++) {
          for (uint64_t d = 0; d <= span[3]; d++) {
            visit(mix(base + a * kStrides[0] + b * kStrides[1] + c * kStrides[2] + d * kStrides[3]));
          }
        }
      }
    }
  }

  Vectors left, right;

 private:
  static constexpr double kOffset = 32.123;  // makes every feature positive
  static constexpr std::array<uint64_t, 4> kStrides = {0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9,
                                                       0xD6E8FEB86659FD93};

  uint64_t coordinate(double feature, size_t k) const { return uint64_t(int64_t((feature + kOffset) * density_[k])); }

  double slope_ = 0, reach_ = 0;
  Features density_{};
};

// Computes features in two sweeps. One at a time, the processor would wait on a long chain of dependent steps.
class FeatureBatch {
 public:
  FeatureBatch(const Fingerprinter& fingerprinter, size_t capacity)
      : rows_(fingerprinter.left.rows), groups_(fingerprinter.left.groups), overlaps_(capacity * groups_) {}

  void add(const Pack* a, const Pack* b) { kKernels.overlaps(a, b, rows_, groups_, &overlaps_[size_++ * groups_]); }
  // Writes the features of all that was added, and starts again.
  void finish(Features* out) { kKernels.features(overlaps_.data(), groups_, std::exchange(size_, 0), out); }
  size_t size() const { return size_; }

 private:
  size_t rows_, groups_, size_ = 0;
  Buffer<Overlap> overlaps_;
};

}  // namespace d4max::chain
