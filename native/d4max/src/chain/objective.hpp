// Restates a chain's count as the nearness of a product of unitaries to one target.
#pragma once

#include "chain/shape.hpp"

namespace d4max::chain {

struct Objective {
  // With W = target† · product, and for each single X and Z as P.
  enum class Kind {
    kTrace,            // |tr W|
    kSquaredTrace,     // |tr W|²
    kGeneratorsAfter,  // Σ tr(P W' P W'†), where W' = product · target†
    kGeneratorsBefore  // Σ tr(P W P W†)
  };

  double score(const Matrix& product) const;
  // No product with a larger infidelity, 1 - |tr W|² / size², has this score.
  double largestInfidelity(double score) const;

  Kind kind = Kind::kTrace;
  int sites = 0;
  double perfectScore = 0;
  Matrix target;
  std::vector<Factor> factors;  // unitary, on one wire to a site
};

// The unitaries whose action on Pauli strings the factors are. Empty if some factor is no such action.
std::optional<std::vector<Factor>> liftedFactors(const Shape& shape);

// Empty if the matrices are not unitary, or the count depends on their phases.
std::optional<Objective> findObjective(const Shape& shape, bool modulus);

}  // namespace d4max::chain
