// A complex number as one vector. Compilers split std::complex into its parts, and then stall on reading it whole.
#pragma once

#include <cstring>

#include "chain/matrix.hpp"

namespace d4max::chain::columns {

using Pair = double __attribute__((vector_size(16)));

inline Pair load(const Complex& from) {
  Pair pair;
  std::memcpy(&pair, &from, sizeof pair);
  return pair;
}

inline void store(Pair pair, Complex& to) { std::memcpy(static_cast<void*>(&to), &pair, sizeof pair); }

struct Multiplier {
  explicit Multiplier(Complex factor = 0) : real{factor.real(), factor.real()}, imag{-factor.imag(), factor.imag()} {}
  Pair operator*(const Complex& other) const {
    const Pair pair = load(other);
    return real * pair + imag * Pair{pair[1], pair[0]};
  }

  Pair real, imag;
};

}  // namespace d4max::chain::columns
