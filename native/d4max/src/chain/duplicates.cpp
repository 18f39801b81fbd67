#include "chain/duplicates.hpp"

#include <algorithm>

namespace d4max::chain {
namespace {

// Above the rounding of a long sequence, and far below the 1e-6 by which an entry may miss an exact target's.
constexpr double kSameEntry = 1e-11;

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

DuplicateTest::DuplicateTest(const Alphabet& alphabet)
    : alphabet_(alphabet),
      first_(alphabet.matrices, Vectors::columnsOf(Matrix::identity(alphabet.size))),
      second_(first_) {}

bool DuplicateTest::areDuplicates(const Sequence& first, const Sequence& second) {
  const Vectors &a = first_.walk(first), &b = second_.walk(second);
  size_t pivot = 0;
  for (size_t row = 1; row < a.rows; row++) {
    if (norm(a.get(row, 0)) > norm(a.get(pivot, 0))) pivot = row;
  }
  return std::ranges::any_of(alphabet_.symmetries,
                             [&](const Symmetry& symmetry) { return mapsOnto(symmetry, a, b, pivot); });
}

}  // namespace d4max::chain
