#include "lattice/basis.hpp"

#include <cmath>
#include <numbers>

namespace kernels::lattice {
namespace {

constexpr double kLovasz = 0.9;

double dot(const Vector& a, const Vector& b) {
  return ((a[0] * b[0] + a[4] * b[4]) + (a[2] * b[2] + a[6] * b[6])) +
         ((a[1] * b[1] + a[5] * b[5]) + (a[3] * b[3] + a[7] * b[7]));
}

// The baseline processor has no instruction for these, and the library's are slow.
int64_t roundedDown(double x) { return int64_t(x) - (double(int64_t(x)) > x); }
int64_t rounded(double x) { return roundedDown(x + 0.5); }

}  // namespace

void Basis::orthogonalise() {
  std::array<Vector, kRank + 1> rests;
  for (size_t row = 0; row <= kRank; row++) rests[row] = points[row].vector;
  for (size_t by = 0; by < kRank; by++) {
    lengths_[by] = dot(rests[by], rests[by]);
    const double inverse = 1 / lengths_[by];
    for (size_t row = by + 1; row <= kRank; row++) {
      const double share = shares_[row][by] = dot(rests[row], rests[by]) * inverse;
      for (size_t i = 0; i < kRank; i++) rests[row][i] -= share * rests[by][i];
    }
  }
}

void Basis::shorten(size_t row, size_t by) {
  if (std::abs(shares_[row][by]) <= 0.51) return;
  const int64_t factor = rounded(shares_[row][by]);
  points[row].add(-factor, points[by]);
  shares_[row][by] -= double(factor);
  for (size_t i = 0; i < by; i++) shares_[row][i] -= double(factor) * shares_[by][i];
}

void Basis::swapWithPrevious(size_t row) {
  const size_t previous = row - 1;
  const double share = shares_[row][previous], length = lengths_[row] + share * share * lengths_[previous];
  const double newShare = share * lengths_[previous] / length;
  std::swap(points[row], points[previous]);
  std::swap(shares_[row], shares_[previous]);
  shares_[row][previous] = newShare;
  lengths_[row] *= lengths_[previous] / length;
  lengths_[previous] = length;
  for (size_t later = row + 1; later <= kRank; later++) {
    const double old = shares_[later][row];
    shares_[later][row] = shares_[later][previous] - share * old;
    shares_[later][previous] = old + newShare * shares_[later][row];
  }
}

void Basis::reduce() {
  orthogonalise();
  for (size_t row = 1; row <= kRank;) {
    shorten(row, row - 1);
    const double share = shares_[row][row - 1];
    if (row < kRank && lengths_[row] < (kLovasz - share * share) * lengths_[row - 1]) {
      swapWithPrevious(row);
      if (row > 1) row--;
    } else {
      for (size_t by = row - 1; by-- > 0;) shorten(row, by);
      row++;
    }
  }
}

double Basis::expectedPoints(double squaredRadius) const {
  double squaredRatio = 1;
  for (double length : lengths_) squaredRatio *= squaredRadius / length;
  return std::pow(std::numbers::pi, 4) / 24 * std::sqrt(squaredRatio);
}

// Fixes the coefficients from the last to the first (Fincke and Pohst).
struct Basis::Lister {
  template <size_t kLeft>
  bool list(double room, const Vector& offsets) {
    if constexpr (kLeft == 0) {
      visit(coefficients);
    } else {
      constexpr size_t kRow = kLeft - 1;
      const double reach = std::sqrt(std::max(room, 0.0) / basis.lengths_[kRow]);
      for (int64_t x = -roundedDown(offsets[kRow] + reach); double(x) + offsets[kRow] <= reach; x++) {
        if (steps-- <= 0) return false;
        const double coefficient = coefficients[kRow] = double(x), distance = coefficient + offsets[kRow];
        Vector next = {};
        for (size_t i = 0; i < kRow; i++) next[i] = offsets[i] + coefficient * basis.shares_[kRow][i];
        if (!list<kRow>(room - distance * distance * basis.lengths_[kRow], next)) return false;
      }
    }
    return true;
  }

  const Basis& basis;
  int64_t& steps;
  const std::function<void(const Coefficients&)>& visit;
  Coefficients coefficients = {};
};

bool Basis::forPointsWithin(double squaredRadius, int64_t& steps,
                            const std::function<void(const Coefficients&)>& visit) const {
  return Lister{*this, steps, visit}.list<kRank>(squaredRadius, shares_[kRank]);
}

}  // namespace kernels::lattice
