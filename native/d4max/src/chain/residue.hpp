// Arithmetic modulo a prime p = 1 (mod 8). It has an eighth root of unity ω, and so an image of all of Z[ω, 1/√2].
// A number x is held as x · 2⁶⁴, which lets a product be reduced without a division (Montgomery).
#pragma once

#include <cstdint>

namespace d4max::chain {

class Residue {
 public:
  static constexpr uint64_t kPrime = (uint64_t(1) << 61) - 31;

  // A sum of up to eight products, reduced once.
  class Sum {
   public:
    static constexpr unsigned kMostTerms = 8;
    constexpr void add(Residue a, Residue b) { total_ += Wide(a.held_) * b.held_; }
    constexpr Residue reduced() const {
      const auto multiple = Wide(uint64_t(total_) * kPrimeInverse) * kPrime;
      return fromHeld(uint64_t(total_ >> 64)) - fromHeld(uint64_t(multiple >> 64));
    }

   private:
    __uint128_t total_ = 0;
  };

  constexpr Residue() = default;
  explicit constexpr Residue(int64_t x) : held_(uint64_t((Wide(x % int64_t(kPrime) + kPrime) << 64) % kPrime)) {}

  // Differs for different residues.
  uint64_t bits() const { return held_; }
  bool operator==(const Residue&) const = default;

  friend constexpr Residue operator-(Residue a, Residue b) { return wrapped(a.held_ - b.held_); }
  friend constexpr Residue operator+(Residue a, Residue b) { return wrapped(a.held_ + b.held_ - kPrime); }
  friend constexpr Residue operator*(Residue a, Residue b) {
    Sum sum;
    sum.add(a, b);
    return sum.reduced();
  }

  constexpr Residue power(uint64_t exponent) const {
    Residue result(1);
    for (Residue square = *this; exponent; exponent /= 2, square = square * square) {
      if (exponent % 2) result = result * square;
    }
    return result;
  }
  // Of zero, it is zero.
  constexpr Residue inverse() const { return power(kPrime - 2); }
  // 7 is no square modulo the prime.
  static constexpr Residue omega() { return Residue(7).power((kPrime - 1) / 8); }

 private:
  using Wide = __uint128_t;
  static constexpr uint64_t kPrimeInverse = 0xF084210842108421;
  static_assert(kPrime % 8 == 1 && kPrime * kPrimeInverse == 1);

  static constexpr Residue fromHeld(uint64_t held) {
    Residue result;
    result.held_ = held;
    return result;
  }
  // From between -p and p. A branch here could not be predicted.
  static constexpr Residue wrapped(uint64_t x) { return fromHeld(x + (kPrime & uint64_t(int64_t(x) >> 63))); }

  uint64_t held_ = 0;
};

static_assert(Residue::omega().power(4) == Residue(-1));

}  // namespace d4max::chain
