// A key that knows a product A up to its phase and the symmetries, with no rounding: the product of c - |leftᵀ A
// right|² over all renamings of two random vectors, modulo a prime. Real vectors hide conjugation too. Equal products
// always have one key. docs/solver.md derives the chance that others do.
#pragma once

#include "chain/alphabet.hpp"
#include "chain/exact_matrix.hpp"

namespace d4max::chain {

class ExactKeys {
 public:
  using Operator = ExactMatrix;
  using State = ExactVectors;
  using Entry = ExactNumber;

  // Empty unless every factor has an exact form.
  static std::optional<ExactKeys> of(const Alphabet& alphabet);

  static std::span<const ExactNumber> entriesOf(const ExactVectors& state) { return state; }
  // The key of B·A for each A, from Bᵀ left and the states A right.
  void keysOf(const ExactNumber* pulled, std::span<const ExactNumber* const> states, uint64_t* out) const;

  std::vector<ExactMatrix> matrices, transposes;
  ExactVectors left, right;  // a vector for each renaming

 private:
  size_t rows_ = 0;
  Residue shift_;  // c
};

}  // namespace d4max::chain
