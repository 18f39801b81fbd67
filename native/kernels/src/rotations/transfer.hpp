// Pauli transfer matrices in exact arithmetic, and what a π/8 Pauli rotation does to them.
//
// A rotation pairs up the rows that anticommute with its string, and turns each pair p, q into (p - q)/√2 and
// (p + q)/√2. So every entry is (a + b√2) / √2^k with whole a and b. The least such k, the exponent, changes by one at
// most with each rotation, and is zero for Cliffords alone.
//
// A Clifford on the right only reorders the columns and changes their signs. A fingerprint ignores both: it takes a
// fixed row of weights times the matrix, and adds up a hash of each entry that is blind to the sign. That is done
// modulo the prime 2^31 - 1, where 2^16 is a root of two, so equal classes always have equal fingerprints.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "support/hash.hpp"

namespace kernels::rotations {

struct RowPair {
  int32_t first, second;
};
using Turn = std::span<const RowPair>;

constexpr uint32_t kPrime = 0x7FFFFFFF;
// Past these exponents, 32 bits do not hold an entry, or a weighted sum of a column.
constexpr int kLargestExponent = 56;
constexpr int kLargestFingerprintedExponent = 20;

inline uint32_t reduced(uint32_t belowTwicePrime) {
  const uint32_t less = belowTwicePrime - kPrime;
  return less + (kPrime & uint32_t(int32_t(less) >> 31));
}
inline uint32_t overRoot2(uint32_t residue) { return (residue << 15 & kPrime) | residue >> 16; }
inline int32_t weightOf(int row) { return int32_t(scramble(uint64_t(row)) >> 48); }

// The weights times a product of inverse rotations, modulo the prime. It stands for that product's matrix.
template <int kSize>
struct WeightedRow {
  std::array<uint32_t, kSize> residues;

  static WeightedRow ofIdentity() {
    WeightedRow result;
    for (int row = 0; row < kSize; row++) result.residues[row] = uint32_t(weightOf(row));
    return result;
  }

  void setTurned(const WeightedRow& from, Turn turn) {
    residues = from.residues;
    for (const auto [first, second] : turn) {
      const uint32_t p = overRoot2(from.residues[first]), q = overRoot2(from.residues[second]);
      residues[first] = reduced(p + kPrime - q);
      residues[second] = reduced(p + q);
    }
  }

  uint64_t fingerprint() const {
    uint64_t sum = 0;
    for (const uint32_t residue : residues) {
      const auto magnitude = uint32_t(std::min(int32_t(residue), int32_t(kPrime - residue)));
      const uint64_t square = uint64_t(magnitude) * magnitude;
      sum += square ^ square >> 29;
    }
    return scramble(sum);
  }
};

template <int kSize>
struct Transfer {
  using Row = std::array<int32_t, kSize>;
  std::array<Row, kSize> whole, root;
  int exponent;

  // Brings the exponent down to its least.
  void reduce() {
    while (exponent > 0 && !hasOddEntry()) {
      for (int row = 0; row < kSize; row++) {
        for (int column = 0; column < kSize; column++) {
          const int32_t half = whole[row][column] >> 1;
          whole[row][column] = root[row][column];
          root[row][column] = half;
        }
      }
      exponent--;
    }
  }

  void setTurned(const Transfer& from, Turn turn) {
    exponent = from.exponent + 1;
    std::array<bool, kSize> isTurned{};
    for (const auto [p, q] : turn) {
      isTurned[p] = isTurned[q] = true;
      whole[p] = combined(from.whole[p], from.whole[q], -1);
      whole[q] = combined(from.whole[p], from.whole[q], 1);
      root[p] = combined(from.root[p], from.root[q], -1);
      root[q] = combined(from.root[p], from.root[q], 1);
    }
    for (int row = 0; row < kSize; row++) {
      if (isTurned[row]) continue;
      whole[row] = combined(from.root[row], from.root[row], 1);
      root[row] = from.whole[row];
    }
    reduce();
  }

  uint64_t fingerprint() const {
    Row wholeSums{}, rootSums{};
    for (int row = 0; row < kSize; row++) {
      const int32_t weight = weightOf(row);
      for (int column = 0; column < kSize; column++) {
        wholeSums[column] += weight * whole[row][column];
        rootSums[column] += weight * root[row][column];
      }
    }
    WeightedRow<kSize> weighted;
    for (int column = 0; column < kSize; column++) {
      const int64_t remainder = (wholeSums[column] + int64_t(rootSums[column]) * 65536) % kPrime;
      weighted.residues[column] = reduced(uint32_t(remainder + kPrime));
    }
    for (int i = 0; i < exponent; i++) {
      for (uint32_t& residue : weighted.residues) residue = overRoot2(residue);
    }
    return weighted.fingerprint();
  }

 private:
  static Row combined(const Row& a, const Row& b, int32_t sign) {
    Row result;
    for (int column = 0; column < kSize; column++) result[column] = a[column] + sign * b[column];
    return result;
  }

  bool hasOddEntry() const {
    for (const Row& row : whole) {
      int32_t bits = 0;
      for (const int32_t entry : row) bits |= entry;
      if (bits & 1) return true;
    }
    return false;
  }
};

// Which entries have the full exponent. That tells most rotations' effect on it without making their matrices.
template <int kSize>
class OddEntries {
 public:
  explicit OddEntries(const Transfer<kSize>& matrix) : exponent_(matrix.exponent) {
    for (int row = 0; row < kSize; row++) {
      for (int column = 0; column < kSize; column++) masks_[row] |= uint64_t(matrix.whole[row][column] & 1) << column;
      oddRows_ += masks_[row] != 0;
    }
  }

  // A lower bound on the exponent after the rotation.
  int leastExponentAfter(Turn turn) const {
    int turnedOddRows = 0;
    for (const auto [p, q] : turn) {
      if (masks_[p] != masks_[q]) return exponent_ + 1;
      if (masks_[p]) turnedOddRows += 2;
    }
    return turnedOddRows < oddRows_ ? exponent_ : exponent_ - 1;
  }

 private:
  std::array<uint64_t, kSize> masks_{};
  int exponent_;
  int oddRows_ = 0;
};

}  // namespace kernels::rotations
