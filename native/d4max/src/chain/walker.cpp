#include "chain/walker.hpp"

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

}  // namespace d4max::chain
