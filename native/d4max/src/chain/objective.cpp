#include "chain/objective.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "chain/pauli_lift.hpp"

namespace d4max::chain {
namespace {

using Kind = Objective::Kind;

// The root of the mean square of the columns, for a matrix with `columns` that are not zero.
double scaleOf(const Buffer<FixedEntry>& fixed, size_t columns) {
  long double sum = 0;
  for (const FixedEntry& entry : fixed) sum += norm(entry.value);
  return double(std::sqrt(sum / columns));
}

std::optional<Objective> fromAmplitudes(const Shape& shape) {
  Objective objective{Kind::kTrace, shape.sites, 0, Matrix(size_t(1) << shape.sites), shape.factors};
  const double scale = scaleOf(shape.fixed, objective.target.size);
  for (const FixedEntry& entry : shape.fixed)
    objective.target(entry.leaving, entry.entering) = conj(entry.value) / scale;
  objective.perfectScore = scale * double(objective.target.size);
  auto isUnitaryFactor = [](const Factor& factor) { return isUnitary(factor.matrix); };
  if (!isUnitary(objective.target) || !std::all_of(shape.factors.begin(), shape.factors.end(), isUnitaryFactor))
    return {};
  return objective;
}

std::optional<Objective> fromPaulis(const Shape& shape, Kind kind) {
  const bool generatorsOnly = kind != Kind::kSquaredTrace, forwards = kind == Kind::kGeneratorsBefore;
  const size_t strings = generatorsOnly ? size_t(2 * shape.sites) : size_t(1) << 2 * shape.sites;
  const double scale = scaleOf(shape.fixed, strings);
  const auto lifted = liftToUnitary(
      [&](const std::vector<Complex>& in) {
        std::vector<Complex> out(in.size());
        for (const auto& [entering, leaving, value] : shape.fixed) {
          out[forwards ? leaving : entering] += value / scale * in[forwards ? entering : leaving];
        }
        return out;
      },
      shape.sites, generatorsOnly);
  if (!lifted) return {};
  Objective objective{kind, shape.sites, scale * double(strings), forwards ? *lifted : adjoint(*lifted), {}};
  auto factors = liftedFactors(shape);
  if (!factors) return {};
  objective.factors = std::move(*factors);
  return objective;
}

}  // namespace

std::optional<std::vector<Factor>> liftedFactors(const Shape& shape) {
  std::vector<Factor> factors;
  for (const Factor& factor : shape.factors) {
    const auto unitary = liftToUnitary(
        [&](const std::vector<Complex>& in) {
          std::vector<Complex> out(in.size());
          for (size_t i = 0; i < in.size(); i++) {
            for (size_t j = 0; j < in.size(); j++) out[i] += factor.matrix(i, j) * in[j];
          }
          return out;
        },
        int(factor.sites.size()), false);
    if (!unitary) return {};
    factors.push_back({factor.sites, *unitary, factor.cost});
  }
  return factors;
}

std::optional<Objective> findObjective(const Shape& shape, bool modulus) {
  if (shape.wiresPerSite == 1) return modulus ? fromAmplitudes(shape) : std::nullopt;
  auto only = [&](uint32_t FixedEntry::* side) {
    return std::all_of(shape.fixed.begin(), shape.fixed.end(), [&](auto& e) { return std::has_single_bit(e.*side); });
  };
  if (!modulus && only(&FixedEntry::leaving)) return fromPaulis(shape, Kind::kGeneratorsAfter);
  if (!modulus && only(&FixedEntry::entering)) return fromPaulis(shape, Kind::kGeneratorsBefore);
  return fromPaulis(shape, Kind::kSquaredTrace);
}

double Objective::score(const Matrix& product) const {
  const double size = double(target.size);
  if (kind == Kind::kTrace) return perfectScore * abs(overlap(target, product)) / size;
  if (kind == Kind::kSquaredTrace) return perfectScore * norm(overlap(target, product)) / (size * size);
  const Matrix w = kind == Kind::kGeneratorsAfter ? product * adjoint(target) : adjoint(target) * product;
  double sum = 0;
  for (size_t i = 0; i < w.size; i++) {
    for (size_t j = 0; j < w.size; j++) {
      sum += (sites - 2 * std::popcount(i ^ j)) * norm(w(i, j));
      for (size_t bit = 1; bit < w.size; bit *= 2) sum += (conj(w(i, j)) * w(i ^ bit, j ^ bit)).real();
    }
  }
  return perfectScore * sum / (2 * sites * size);
}

double Objective::largestInfidelity(double score) const {
  const double share = score / perfectScore;
  // Each string of W but the identity anticommutes with a generator at least, which costs twice its weight.
  const double infidelity = kind == Kind::kTrace          ? 1 - share * std::abs(share)
                            : kind == Kind::kSquaredTrace ? 1 - share
                                                          : sites * (1 - share);
  return std::clamp(infidelity, 0.0, 1.0) + 1e-14;
}

}  // namespace d4max::chain
