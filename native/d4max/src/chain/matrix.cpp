#include "chain/matrix.hpp"

#include <algorithm>

namespace d4max::chain {

Matrix Matrix::identity(size_t rows) {
  Matrix result(rows);
  for (size_t i = 0; i < rows; i++) result(i, i) = 1;
  return result;
}

Matrix operator*(const Matrix& a, const Matrix& b) {
  Matrix result(a.size);
  for (size_t i = 0; i < a.size; i++) {
    for (size_t k = 0; k < a.size; k++) {
      const Complex left = a(i, k);
      if (left == 0.0) continue;
      for (size_t j = 0; j < a.size; j++) result(i, j) += left * b(k, j);
    }
  }
  return result;
}

Matrix operator*(Complex factor, Matrix a) {
  for (Complex& entry : a.entries) entry *= factor;
  return a;
}

Matrix adjoint(const Matrix& a) {
  Matrix result(a.size);
  for (size_t i = 0; i < a.size; i++) {
    for (size_t j = 0; j < a.size; j++) result(j, i) = conj(a(i, j));
  }
  return result;
}

Complex overlap(const Matrix& a, const Matrix& b) {
  Complex sum = 0;
  for (size_t i = 0; i < a.entries.size(); i++) sum += conj(a.entries[i]) * b.entries[i];
  return sum;
}

bool areClose(const Matrix& a, const Matrix& b, double tolerance) {
  for (size_t i = 0; i < a.entries.size(); i++) {
    if (!(norm(a.entries[i] - b.entries[i]) <= tolerance * tolerance)) return false;
  }
  return true;
}

bool differByPhase(const Matrix& a, const Matrix& b) {
  // Most pairs differ in the modulus of an early entry, by far more than the tolerance below.
  const auto haveOneModulus = [](Complex x, Complex y) { return std::abs(norm(x) - norm(y)) < 1e-9; };
  if (!std::ranges::equal(a.entries, b.entries, haveOneModulus)) return false;
  const Complex phase = overlap(a, b) / double(a.size);
  return norm(phase) > 0.5 && areClose(phase * a, b, 1e-13);
}

bool isUnitary(const Matrix& a) { return areClose(adjoint(a) * a, Matrix::identity(a.size), 1e-11); }

uint32_t Factor::siteMask() const {
  uint32_t mask = 0;
  for (int site : sites) mask |= 1u << site;
  return mask;
}

}  // namespace d4max::chain
