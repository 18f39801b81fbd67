#include "chain/pauli_lift.hpp"

#include <bit>

#include "support/hash.hpp"

namespace d4max::chain {
namespace {

// Column j of a string has one entry, in row j ^ x.
struct PauliString {
  PauliString(size_t index, int sites) {
    for (int site = 0; site < sites; site++) {
      x |= (index >> 2 * site & 1) << site;
      z |= (index >> (2 * site + 1) & 1) << site;
    }
    for (int y = std::popcount(x & z); y > 0; y--) phase *= Complex(0, 1);
  }
  bool isNegated(size_t column) const { return std::popcount(column & z) % 2; }

  size_t x = 0, z = 0;
  Complex phase = 1;
};

}  // namespace

Matrix pauliSum(const std::vector<Complex>& coefficients, int sites) {
  Matrix sum(size_t(1) << sites);
  for (size_t index = 0; index < coefficients.size(); index++) {
    if (coefficients[index] == 0.0) continue;
    const PauliString string(index, sites);
    const Complex entry = coefficients[index] * string.phase;
    for (size_t j = 0; j < sum.size; j++) sum(j ^ string.x, j) += string.isNegated(j) ? -entry : entry;
  }
  return sum;
}

std::vector<Complex> pauliCoefficients(const Matrix& sum, int sites) {
  std::vector<Complex> coefficients(sum.entries.size());
  for (size_t index = 0; index < coefficients.size(); index++) {
    const PauliString string(index, sites);
    Complex total = 0;
    for (size_t j = 0; j < sum.size; j++) total += string.isNegated(j) ? -sum(j ^ string.x, j) : sum(j ^ string.x, j);
    coefficients[index] = total * conj(string.phase) / double(sum.size);
  }
  return coefficients;
}

std::optional<Matrix> liftToUnitary(const PauliMap& map, int sites, bool generatorsOnly) {
  const size_t size = size_t(1) << sites;
  auto imageOf = [&](int wire) {
    std::vector<Complex> coefficients(size * size);
    coefficients[size_t(1) << wire] = 1;
    return pauliSum(map(coefficients), sites);
  };
  // The first column is the state that the images of all Z keep, and the images of the X lead to the others.
  Matrix projector = Matrix::identity(size);
  for (int site = 0; site < sites; site++) {
    Matrix half = imageOf(2 * site + 1);
    for (size_t i = 0; i < size; i++) half(i, i) += 1;
    projector = 0.5 * (half * projector);
  }
  size_t largest = 0;
  for (size_t i = 0; i < size; i++) {
    if (projector(i, i).real() > projector(largest, largest).real() + 1e-9) largest = i;
  }
  Matrix unitary(size);
  for (size_t i = 0; i < size; i++) unitary(i, 0) = projector(i, largest) / sqrt(abs(projector(largest, largest)));
  for (int site = 0; site < sites; site++) {
    const Matrix flipped = imageOf(2 * site) * unitary;
    for (size_t j = 0, bit = size_t(1) << site; j < bit; j++) {
      for (size_t i = 0; i < size; i++) unitary(i, j | bit) = flipped(i, j);
    }
  }

  // Two linear maps that agree on a random sum agree everywhere.
  Random random(2);
  std::vector<Complex> sum(size * size), kept(sum.size());
  for (size_t index = 0; index < sum.size(); index++) {
    sum[index] = random.signedUnit();
    if (!generatorsOnly || std::has_single_bit(index)) kept[index] = sum[index];
  }
  const Matrix expected = unitary * pauliSum(kept, sites) * adjoint(unitary);
  if (!isUnitary(unitary) || !areClose(pauliSum(map(sum), sites), expected, 1e-11 * double(size))) return {};
  return unitary;
}

}  // namespace d4max::chain
