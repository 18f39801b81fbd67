// Unitaries over Z[ω, 1/√2], as in Clifford+T, read from their floating-point weights and taken modulo a prime.
#pragma once

#include <optional>

#include "chain/matrix.hpp"
#include "chain/residue.hpp"
#include "support/memory.hpp"

namespace d4max::chain {

// The residue of a number does not tell that of its complex conjugate, so the two go side by side.
struct ExactNumber {
  bool operator==(const ExactNumber&) const = default;

  Residue plain, conjugate;
};

// Vectors of one length, one after the other.
using ExactVectors = Buffer<ExactNumber>;

// A factor on the whole space, times some phase.
class ExactMatrix {
 public:
  // Empty unless the factor, up to a phase and rounding, has small numbers of the ring as its entries.
  static std::optional<ExactMatrix> of(const Factor& factor, int siteCount, bool transposed);

  friend void multiply(const ExactMatrix& matrix, const ExactVectors& in, ExactVectors& out);

 private:
  struct Term {
    size_t column;
    ExactNumber value;
  };
  std::vector<std::vector<Term>> rows_;
};

}  // namespace d4max::chain
