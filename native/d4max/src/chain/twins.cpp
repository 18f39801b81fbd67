#include "chain/twins.hpp"

#include <algorithm>

namespace d4max::chain {
namespace {

// Above the rounding of a long word, and far below the 1e-6 by which an entry may miss an exact target's.
constexpr double kSameEntry = 1e-11;

bool isLatticeEntry(Complex entry) {
  constexpr double kRounding = 1e-13;
  if (abs(entry) < kRounding) return true;
  const Complex square = entry * entry;
  for (double length : {1.0, 0.5, 0.25}) {
    for (Complex direction : {Complex(1, 0), Complex(0, 1), Complex(-1, 0), Complex(0, -1)}) {
      if (abs(square - length * direction) < kRounding) return true;
    }
  }
  return false;
}

bool isOnLattice(const Factor& factor) {
  const Complex largest = std::ranges::max(factor.matrix.entries, {}, [](Complex entry) { return norm(entry); });
  const Complex phase = largest / abs(largest);
  return std::ranges::all_of(factor.matrix.entries, [&](Complex entry) { return isLatticeEntry(entry / phase); });
}

// Whether the symmetry takes `a` to `b`, up to a phase. That is read from `pivot`, a large entry of a's first column.
bool mapsOnto(const Symmetry& symmetry, const Vectors& a, const Vectors& b, size_t pivot) {
  auto moved = [&](size_t row, size_t column) {
    const Complex entry = b.get(symmetry.indexMap[row], symmetry.indexMap[column]);
    return symmetry.conjugates ? conj(entry) : entry;
  };
  const Complex phase = moved(pivot, 0) / a.get(pivot, 0);
  for (size_t column = 0; column < a.rows; column++) {
    for (size_t row = 0; row < a.rows; row++) {
      if (norm(phase * a.get(row, column) - moved(row, column)) > kSameEntry * kSameEntry) return false;
    }
  }
  return true;
}

}  // namespace

bool spansLattice(const std::vector<Factor>& factors) { return std::ranges::all_of(factors, isOnLattice); }

TwinTest::TwinTest(const Alphabet& alphabet)
    : alphabet_(alphabet),
      first_(alphabet.matrices, Vectors::columnsOf(Matrix::identity(alphabet.size))),
      second_(first_) {}

bool TwinTest::areTwins(const Word& first, const Word& second) {
  const Vectors &a = first_.walk(first), &b = second_.walk(second);
  size_t pivot = 0;
  for (size_t row = 1; row < a.rows; row++) {
    if (norm(a.get(row, 0)) > norm(a.get(pivot, 0))) pivot = row;
  }
  return std::ranges::any_of(alphabet_.symmetries,
                             [&](const Symmetry& symmetry) { return mapsOnto(symmetry, a, b, pivot); });
}

}  // namespace d4max::chain
