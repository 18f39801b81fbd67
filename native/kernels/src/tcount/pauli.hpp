// Pauli strings on up to 64 wires, and what Cliffords do to them.
#pragma once

#include <bit>

#include "words/step.hpp"

namespace kernels::tcount {

constexpr size_t kMaxWires = 64;

inline uint64_t bitOf(size_t place) { return uint64_t(1) << place; }

template <class Visit>
void forBits(uint64_t bits, Visit visit) {
  for (; bits; bits &= bits - 1) visit(size_t(std::countr_zero(bits)));
}

// One wire's part of a string.
enum Letter : unsigned { kI = 0, kX = 1, kZ = 2, kY = 3 };

// i^quarters · X^x · Z^z
struct Pauli {
  static Pauli xOn(size_t wire) { return {bitOf(wire), 0, 0}; }
  static Pauli zOn(size_t wire) { return {0, bitOf(wire), 0}; }

  Pauli operator*(const Pauli& other) const {
    return {x ^ other.x, z ^ other.z, (quarters + other.quarters + 2 * std::popcount(z & other.x)) & 3};
  }
  Pauli timesI(int64_t power) const { return {x, z, (quarters + power) & 3}; }
  Pauli operator-() const { return timesI(2); }
  bool anticommutesWith(const Pauli& other) const { return std::popcount((x & other.z) ^ (z & other.x)) & 1; }
  uint64_t support() const { return x | z; }
  int weight() const { return std::popcount(support()); }
  Letter letterOn(size_t wire) const { return Letter((x >> wire & 1) | (z >> wire & 1) << 1); }

  // Becomes G·P·G†, for H, CX, S or S†.
  void pass(const Step& gate) {
    const size_t a = size_t(gate.wires[0]);
    const uint64_t hasX = x >> a & 1, hasZ = z >> a & 1;
    if (gate.label == kCx) {
      x ^= hasX << gate.wires[1];
      z ^= (z >> gate.wires[1] & 1) << a;
    } else if (gate.label == kH) {
      x ^= (hasX ^ hasZ) << a;
      z ^= (hasX ^ hasZ) << a;
      quarters = (quarters + 2 * int64_t(hasX & hasZ)) & 3;
    } else {
      z ^= hasX << a;
      quarters = (quarters + int64_t(hasX) * (gate.label == kS ? 1 : 3)) & 3;
    }
  }
  // Becomes Q†·P·Q, for the quarter turn Q = exp(-iπ/4·axis).
  void passBack(const Pauli& axis) {
    if (anticommutesWith(axis)) *this = (*this * axis).timesI(3);
  }

  uint64_t x = 0, z = 0;
  int64_t quarters = 0;
};

}  // namespace kernels::tcount
