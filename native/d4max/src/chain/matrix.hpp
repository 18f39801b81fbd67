#pragma once

#include <complex>
#include <cstdint>
#include <vector>

namespace d4max::chain {

using Complex = std::complex<double>;

// Square, dense and stored row by row.
struct Matrix {
  explicit Matrix(size_t rows = 0) : size(rows), entries(rows * rows) {}
  static Matrix identity(size_t rows);

  Complex& operator()(size_t row, size_t column) { return entries[row * size + column]; }
  Complex operator()(size_t row, size_t column) const { return entries[row * size + column]; }

  size_t size;
  std::vector<Complex> entries;
};

Matrix operator*(const Matrix& a, const Matrix& b);
Matrix operator*(Complex factor, Matrix a);
Matrix adjoint(const Matrix& a);
// tr(a† b)
Complex overlap(const Matrix& a, const Matrix& b);

bool areClose(const Matrix& a, const Matrix& b, double tolerance);
// Of two unitaries, to within rounding.
bool differByPhase(const Matrix& a, const Matrix& b);
bool isUnitary(const Matrix& a);

// What one selector does: a matrix on the wires of its sites, the first site's in the lowest bits.
struct Factor {
  uint32_t siteMask() const;

  std::vector<int> sites;  // ascending
  Matrix matrix;
  uint32_t cost = 0;
};

// Factors by their number, first applied first.
using Sequence = std::vector<uint32_t>;

}  // namespace d4max::chain
