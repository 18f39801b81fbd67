// Pauli strings on up to 64 wires, and what Cliffords do to them.
#pragma once

#include "circuit/gate.hpp"
#include "support/bits.hpp"

namespace kernels {

// One wire's part of a string.
enum Letter : unsigned { kI = 0, kX = 1, kZ = 2, kY = 3 };

constexpr Letter letterWith(bool x, bool z) { return Letter(x * kX | z * kZ); }
constexpr bool hasX(Letter letter) { return letter & kX; }
constexpr bool hasZ(Letter letter) { return letter & kZ; }
// The product, without its phase.
constexpr Letter times(Letter a, Letter b) { return Letter(a ^ b); }

// i^quarters · X^x · Z^z
struct Pauli {
  static constexpr size_t kMaxWires = 64;

  static Pauli xOn(size_t wire) { return {bitOf(wire), 0, 0}; }
  static Pauli zOn(size_t wire) { return {0, bitOf(wire), 0}; }
  // The plain product of the letters, where Y = iXZ.
  static Pauli hermitian(uint64_t x, uint64_t z) { return {x, z, std::popcount(x & z) & 3}; }

  Pauli operator*(const Pauli& other) const {
    return {x ^ other.x, z ^ other.z, (quarters + other.quarters + 2 * std::popcount(z & other.x)) & 3};
  }
  Pauli timesI(int64_t power) const { return {x, z, (quarters + power) & 3}; }
  Pauli operator-() const { return timesI(2); }
  bool anticommutesWith(const Pauli& other) const { return __builtin_parityll((x & other.z) ^ (z & other.x)); }
  bool hasLettersOf(const Pauli& other) const { return x == other.x && z == other.z; }
  uint64_t support() const { return x | z; }
  int weight() const { return std::popcount(support()); }
  Letter letterOn(size_t wire) const { return letterWith(hasBit(x, wire), hasBit(z, wire)); }

  // Becomes G·P·G†, for H, CX, S or S†.
  void conjugateBy(const Gate& gate) {
    const auto wire = size_t(gate.wires[0]);
    if (gate.label == kCx) {
      conjugateByCx(wire, size_t(gate.wires[1]));
    } else if (gate.label == kH) {
      conjugateByH(wire);
    } else {
      conjugateByS(wire, gate.label == kSdg);
    }
  }
  // Becomes Q†·P·Q, for the quarter turn Q = exp(-iπ/4·axis).
  void conjugateByInverseTurn(const Pauli& axis) {
    if (anticommutesWith(axis)) *this = (*this * axis).timesI(3);
  }

  uint64_t x = 0, z = 0;
  int64_t quarters = 0;

 private:
  // These have no branches, since the letters are as good as random.
  static void flipIf(bool condition, uint64_t& bits, size_t wire) { bits ^= uint64_t(condition) << wire; }

  void conjugateByCx(size_t control, size_t target) {
    flipIf(hasBit(x, control), x, target);
    flipIf(hasBit(z, target), z, control);
  }
  // X and Z change places, and ZX = -XZ.
  void conjugateByH(size_t wire) {
    const bool withX = hasBit(x, wire), withZ = hasBit(z, wire);
    flipIf(withX != withZ, x, wire);
    flipIf(withX != withZ, z, wire);
    *this = timesI(2 * (withX & withZ));
  }
  // X becomes ±iXZ.
  void conjugateByS(size_t wire, bool isInverse) {
    const bool withX = hasBit(x, wire);
    flipIf(withX, z, wire);
    *this = timesI(withX * (isInverse ? 3 : 1));
  }
};

}  // namespace kernels
