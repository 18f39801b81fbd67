#include "chain/walker.hpp"

#include <algorithm>

namespace d4max::chain {

Vectors Vectors::columnsOf(const Matrix& matrix) {
  Vectors columns(matrix.size, matrix.size);
  for (size_t i = 0; i < matrix.size; i++) {
    for (size_t j = 0; j < matrix.size; j++) columns.set(i, j, matrix(i, j));
  }
  return columns;
}

Matrix Vectors::toMatrix(size_t lane) const {
  Matrix matrix(rows);
  for (size_t i = 0; i < rows; i++) {
    for (size_t j = 0; j < rows; j++) matrix(i, j) = get(i, lane + j);
  }
  return matrix;
}

Vectors Vectors::conjugated() const {
  Vectors result = *this;
  for (Pack& pack : result.packs) {
    for (double& im : pack.im) im = -im;
  }
  return result;
}

Vectors Vectors::group(size_t index) const {
  Vectors result(rows, Pack::kLanes);
  std::copy_n(&packs[index * rows], rows, result.packs.begin());
  return result;
}

Vectors operator*(const Matrix& matrix, const Vectors& vectors) {
  Vectors result(vectors.rows, vectors.groups * Pack::kLanes);
  for (size_t first = 0; first < vectors.packs.size(); first += vectors.rows) {
    for (size_t i = 0; i < matrix.size; i++) {
      Pack sum{};
      for (size_t j = 0; j < matrix.size; j++) {
        const double re = matrix(i, j).real(), im = matrix(i, j).imag();
        const Pack& pack = vectors.packs[first + j];
        for (size_t lane = 0; lane < Pack::kLanes; lane++) {
          sum.re[lane] += re * pack.re[lane] - im * pack.im[lane];
          sum.im[lane] += re * pack.im[lane] + im * pack.re[lane];
        }
      }
      result.packs[first + i] = sum;
    }
  }
  return result;
}

}  // namespace d4max::chain
