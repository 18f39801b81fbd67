#include "chain/columns/goal.hpp"

#include <algorithm>
#include <cmath>

#include "chain/objective.hpp"
#include "chain/pauli_lift.hpp"
#include "support/hash.hpp"

namespace d4max::chain::columns {
namespace {

// The rounding that an entry of the fixed part may have.
constexpr double kNegligible = 1e-11;

// The columns of `matrix` that are not zero. Empty unless they are orthonormal.
std::optional<Goal> withColumnsOf(const Matrix& matrix, int sites) {
  Goal goal;
  goal.sites = sites;
  const Matrix gram = adjoint(matrix) * matrix;
  Matrix expected(matrix.size);
  for (size_t column = 0; column < matrix.size; column++) {
    if (gram(column, column) == 0.0) continue;
    expected(column, column) = 1;
    goal.columns++;
    for (size_t row = 0; row < matrix.size; row++) {
      goal.start.push_back(row == column ? 1 : 0);
      goal.target.push_back(matrix(row, column));
    }
  }
  if (!goal.columns || !areClose(gram, expected, kNegligible)) return {};
  goal.groupSize = goal.target.size();
  return goal;
}

std::optional<Goal> fromAmplitudes(const Shape& shape) {
  if (!std::ranges::all_of(shape.factors, [](const Factor& factor) { return isUnitary(factor.matrix); })) return {};
  Matrix matrix(size_t(1) << shape.sites);
  std::vector<double> squares(matrix.size);
  for (const FixedEntry& entry : shape.fixed) {
    matrix(entry.leaving, entry.entering) = conj(entry.value);
    squares[entry.entering] += norm(entry.value);
  }
  const double scale = std::sqrt(std::ranges::max(squares));
  auto goal = withColumnsOf(1 / scale * matrix, shape.sites);
  if (!goal) return {};
  goal->perfectScore = scale * double(goal->columns);
  goal->factors = shape.factors;
  return goal;
}

// The fixed part as a map on operators, from the side that enters the layers to the side that leaves them.
Matrix mapped(const Shape& shape, const Matrix& given) {
  const std::vector<Complex> in = pauliCoefficients(given, shape.sites);
  std::vector<Complex> out(in.size());
  for (const FixedEntry& entry : shape.fixed) out[entry.leaving] += entry.value * in[entry.entering];
  return pauliSum(out, shape.sites);
}

Matrix unitAt(size_t size, size_t row, size_t column) {
  Matrix unit(size);
  unit(row, column) = 1;
  return unit;
}

Complex traceOf(const Matrix& matrix) { return overlap(Matrix::identity(matrix.size), matrix); }

// The row of the largest entry on the diagonal.
size_t pivotOf(const Matrix& matrix) {
  size_t pivot = 0;
  for (size_t i = 0; i < matrix.size; i++) {
    if (matrix(i, i).real() > matrix(pivot, pivot).real()) pivot = i;
  }
  return pivot;
}

// The map must be X → scale · V X V†. If each column has a phase of its own, it sees only the diagonal of X.
std::optional<Goal> fromPaulis(const Shape& shape) {
  constexpr uint32_t kXBits = 0x5555;
  const bool isDiagonal = std::ranges::none_of(shape.fixed, [](const FixedEntry& e) { return e.entering & kXBits; });
  const size_t size = size_t(1) << shape.sites;
  Matrix columns(size);
  std::optional<size_t> first;
  double scale = 0;
  const double total = traceOf(mapped(shape, Matrix::identity(size))).real();
  if (!(total > 0)) return {};
  for (size_t column = 0; column < size; column++) {
    const Matrix projector = mapped(shape, unitAt(size, column, column));
    if (traceOf(projector).real() < kNegligible * total) continue;
    if (!first) {
      first = column;
      scale = traceOf(projector).real();
    }
    // |v⟩⟨u| gives v with the phase that goes with u.
    const size_t partner = isDiagonal ? column : *first;
    const Matrix own = mapped(shape, unitAt(size, partner, partner));
    const Matrix outer = mapped(shape, unitAt(size, column, partner));
    const size_t pivot = pivotOf(own);
    const double length = std::sqrt(scale * own(pivot, pivot).real());
    for (size_t row = 0; row < size; row++) columns(row, column) = outer(row, pivot) / length;
  }
  auto goal = withColumnsOf(columns, shape.sites);
  auto factors = liftedFactors(shape);
  if (!goal || !factors) return {};

  // Two linear maps that agree on a random operator agree everywhere.
  Random random(3);
  Matrix probe(size), seen(size);
  for (size_t row = 0; row < size; row++) {
    for (size_t column = 0; column < size; column++) {
      probe(row, column) = random.signedUnit();
      if (row == column || !isDiagonal) seen(row, column) = probe(row, column);
    }
  }
  if (!areClose(1 / scale * mapped(shape, probe), columns * seen * adjoint(columns), kNegligible)) return {};
  const double count = double(goal->columns);
  goal->perfectScore = scale * (isDiagonal ? count : count * count);
  goal->scoreIsSquared = true;
  goal->factors = std::move(*factors);
  if (isDiagonal) goal->groupSize = size;
  return goal;
}

}  // namespace

std::optional<Goal> readGoal(const Shape& shape, bool modulus) {
  if (shape.wiresPerSite == 1) return modulus ? fromAmplitudes(shape) : std::nullopt;
  return fromPaulis(shape);
}

double Goal::infidelity(const Image& a, const Image& b) const {
  const double groupNorm = double(columns) / double(groups());
  double rest = 0;
  for (size_t from = 0; from < a.size(); from += groupSize) {
    Complex along = 0;
    for (size_t i = from; i < from + groupSize; i++) along += conj(a[i]) * b[i];
    along /= groupNorm;
    for (size_t i = from; i < from + groupSize; i++) rest += norm(b[i] - along * a[i]);
  }
  return std::min(1.0, rest / double(columns));
}

double Goal::distanceAt(double infidelity) const {
  // A group with the infidelity e is 2 - 2√(1 - e) away in the square, and one group may have all of the error.
  const double mean = std::max(infidelity, 0.0), worst = std::min(1.0, mean * double(groups()));
  return std::sqrt(2 * mean / (1 + std::sqrt(1 - worst)));
}

double Goal::scoreAt(double infidelity) const {
  return perfectScore * (scoreIsSquared ? 1 - infidelity : std::sqrt(1 - infidelity));
}

double Goal::infidelityAt(double score) const {
  const double share = score / perfectScore;
  return 1 - (scoreIsSquared ? share : share * std::abs(share));
}

}  // namespace d4max::chain::columns
