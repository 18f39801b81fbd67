// The linear dependencies among the squares a·aᵀ of a table's parities, over GF(2).
#pragma once

#include <bitset>

#include "pauli/pauli.hpp"

namespace kernels::tcount {

// Fixed sizes keep the bit sets off the heap: a set of columns is 8 words, and a square is 13.
constexpr size_t kMaxVariables = 40, kMaxColumns = 511;

// A set of the table's columns.
using Columns = std::bitset<kMaxColumns + 1>;

// A symmetric matrix, by its entries on and below the diagonal.
using Square = std::bitset<kMaxVariables*(kMaxVariables + 1) / 2>;

inline size_t entryOf(size_t a, size_t b) { return std::max(a, b) * (std::max(a, b) + 1) / 2 + std::min(a, b); }

inline Square squareOf(uint64_t parity) {
  Square square;
  forBits(parity,
          [&](size_t a) { forBits(parity & (2 * bitOf(a) - 1), [&](size_t b) { square.set(entryOf(a, b)); }); });
  return square;
}

// A matrix as the sum of some columns' squares and a rest.
struct Split {
  Square rest;
  Columns columns;
};

class Squares {
 public:
  explicit Squares(std::span<const uint64_t> parities) {
    for (size_t column = 0; column < parities.size(); column++) {
      Split row = split(squareOf(parities[column]));
      row.columns.set(column);
      if (row.rest.none()) {
        dependencies.push_back(row.columns);
        continue;
      }
      size_t pivot = 0;
      while (!row.rest[pivot]) pivot++;
      for (Split& other : rows) {
        if (other.rest[pivot]) add(other, row);
      }
      rows.push_back(row);
      pivots.push_back(pivot);
    }
  }

  // The rest is linear in the matrix, and is zero on the span of the squares.
  Split split(const Square& matrix) const {
    Split result{matrix, {}};
    for (size_t i = 0; i < rows.size(); i++) {
      if (matrix[pivots[i]]) add(result, rows[i]);
    }
    return result;
  }

  std::vector<Columns> dependencies;  // a basis of the sets whose squares sum to zero
  std::vector<Split> rows;            // sums of squares, each with an entry that no other has
  std::vector<size_t> pivots;         // those entries

 private:
  static void add(Split& sum, const Split& term) {
    sum.rest ^= term.rest;
    sum.columns ^= term.columns;
  }
};

}  // namespace kernels::tcount
