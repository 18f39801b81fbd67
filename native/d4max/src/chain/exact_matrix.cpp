#include "chain/exact_matrix.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace d4max::chain {
namespace {

constexpr Residue kOne(1), kOmega = Residue::omega(), kI = kOmega * kOmega, kSqrt2 = kOmega + kOmega.inverse();

// Reads x as (a + b√2) / 256. Such numbers with |b| <= 256 lie 1e-6 apart or more, so rounding leaves no doubt. In a
// unitary, a - b√2 is no larger than 256 either, so that range of b is enough.
std::optional<Residue> residueOf(double x) {
  // A weight is read as (a + b√2)/256. Such numbers lie much further apart than kRounding, a double's error.
  constexpr int kDenominator = 256;
  constexpr Residue kShare = Residue(kDenominator).inverse();
  constexpr double kRounding = 1e-13;
  for (int size = 0; size <= kDenominator; size++) {
    for (int b : {size, -size}) {
      const double a = x * kDenominator - b * std::numbers::sqrt2;
      if (std::abs(a - std::round(a)) < kRounding * kDenominator) {
        return (Residue(std::llround(a)) + Residue(b) * kSqrt2) * kShare;
      }
    }
  }
  return {};
}

bool isUnitary(const std::vector<ExactNumber>& entries, size_t size) {
  for (size_t i = 0; i < size; i++) {
    for (size_t j = 0; j < size; j++) {
      Residue sum;
      for (size_t k = 0; k < size; k++) sum = sum + entries[i * size + k].plain * entries[j * size + k].conjugate;
      if (sum != Residue(i == j)) return false;
    }
  }
  return true;
}

// The matrix may come with any phase. Times the conjugate of one of its entries it has none, and the length that this
// adds is divided out of the conjugates.
std::optional<std::vector<ExactNumber>> exactEntriesOf(const Matrix& matrix) {
  const Complex pivot = std::ranges::max(matrix.entries, {}, [](Complex entry) { return norm(entry); });
  const auto squaredLength = residueOf(norm(pivot));
  if (!squaredLength) return {};
  const Residue scale = squaredLength->inverse();
  std::vector<ExactNumber> entries;
  for (Complex entry : matrix.entries) {
    const auto re = residueOf((entry * conj(pivot)).real()), im = residueOf((entry * conj(pivot)).imag());
    if (!re || !im) return {};
    entries.push_back({*re + kI * *im, (*re - kI * *im) * scale});
  }
  if (!isUnitary(entries, matrix.size)) return {};
  return entries;
}

}  // namespace

std::optional<ExactMatrix> ExactMatrix::of(const Factor& factor, int siteCount, bool transposed) {
  const auto entries = exactEntriesOf(factor.matrix);
  if (!entries) return {};
  const size_t size = factor.matrix.size;
  std::vector<size_t> spread(size);
  for (size_t i = 0; i < size; i++) {
    for (size_t j = 0; j < factor.sites.size(); j++) spread[i] |= (i >> j & 1) << factor.sites[j];
  }
  ExactMatrix matrix;
  matrix.rows_.resize(size_t(1) << siteCount);
  for (size_t rest = 0; rest < matrix.rows_.size(); rest++) {
    if (rest & spread.back()) continue;
    for (size_t i = 0; i < size; i++) {
      for (size_t j = 0; j < size; j++) {
        const ExactNumber value = (*entries)[transposed ? j * size + i : i * size + j];
        if (value != ExactNumber()) matrix.rows_[rest | spread[i]].push_back({rest | spread[j], value});
      }
    }
  }
  return matrix;
}

void multiply(const ExactMatrix& matrix, const ExactVectors& in, ExactVectors& out) {
  const size_t rows = matrix.rows_.size(), end = in.size();
  for (size_t row = 0; row < rows; row++) {
    const auto& terms = matrix.rows_[row];
    // Most rows of most factors only move an entry.
    if (terms.size() == 1 && terms[0].value == ExactNumber{kOne, kOne}) {
      for (size_t start = 0; start < end; start += rows) out[start + row] = in[start + terms[0].column];
      continue;
    }
    for (size_t start = 0; start < end; start += rows) {
      ExactNumber sum;
      for (const auto& [column, value] : terms) {
        sum.plain = sum.plain + value.plain * in[start + column].plain;
        sum.conjugate = sum.conjugate + value.conjugate * in[start + column].conjugate;
      }
      out[start + row] = sum;
    }
  }
}

}  // namespace d4max::chain
