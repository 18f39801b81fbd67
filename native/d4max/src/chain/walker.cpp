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

const Vectors& Walker::walk(std::span<const uint32_t> rest, size_t kept) {
  for (uint32_t factor : rest) {
    if (kept == word_.size() || word_[kept] != factor) {
      word_.resize(kept);
      if (results_.size() == kept + 1) results_.push_back(results_[0]);
      kKernels.apply(factors_[factor], results_[kept].packs.data(), results_[kept + 1].packs.data(),
                     results_[0].groups);
      word_.push_back(factor);
    }
    kept++;
  }
  return results_[kept];
}

}  // namespace d4max::chain
