// A number as the sum of two doubles, which holds about 32 digits (Dekker, "A floating-point technique for extending
// the available precision"). It relies on each operation being rounded by itself.
#pragma once

#include <cmath>

namespace kernels::lattice {

struct DoubleDouble {
  DoubleDouble(double value = 0, double rest = 0) : high(value), low(rest) {}

  double high, low;
};

inline DoubleDouble exactSum(double a, double b) {
  const double sum = a + b, fromB = sum - a;
  return {sum, (a - (sum - fromB)) + (b - fromB)};
}

inline DoubleDouble exactProduct(double a, double b) {
  auto upperHalf = [](double x) {
    const double spread = x * (0x1p27 + 1);
    return spread - (spread - x);
  };
  const double a1 = upperHalf(a), a2 = a - a1, b1 = upperHalf(b), b2 = b - b1, product = a * b;
  return {product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2};
}

inline DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
  const DoubleDouble sum = exactSum(a.high, b.high);
  return exactSum(sum.high, sum.low + (a.low + b.low));
}

inline DoubleDouble operator-(DoubleDouble a) { return {-a.high, -a.low}; }
inline DoubleDouble operator-(DoubleDouble a, DoubleDouble b) { return a + -b; }

inline DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
  const DoubleDouble product = exactProduct(a.high, b.high);
  return exactSum(product.high, product.low + (a.high * b.low + a.low * b.high));
}

// Newton's steps from a double's digits.
inline DoubleDouble inverseRoot(DoubleDouble x) {
  DoubleDouble y = 1 / std::sqrt(x.high);
  for (int step = 0; step < 2; step++) y = y + y * (1 - x * y * y) * 0.5;
  return y;
}

}  // namespace kernels::lattice
