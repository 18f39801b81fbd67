// One-qubit Clifford+T unitaries as quaternions, with w + xi + yj + zk standing for w·I - i(xX + yY + zZ).
//
// Let O be the sums of 1, (1 + i)/√2, (1 + j)/√2 and (1 + i + j + k)/2 with coefficients in Z[√2]. Its elements of
// norm 1 are the Cliffords, and the T gate about the axis e is 1 + (1 + e)/√2, of norm 2 + √2. Up to scale, a unitary
// with t T gates is an element whose norm has t such factors, and that √2 does not divide. It is one product of T
// gates, no two in a row about the same axis, and then a Clifford.
#pragma once

#include <array>
#include <cstdint>

namespace kernels::lattice {

// whole + root·√2
template <class Integer>
struct Surd {
  Surd operator+(Surd other) const { return {whole + other.whole, root + other.root}; }
  Surd operator-(Surd other) const { return {whole - other.whole, root - other.root}; }
  Surd operator-() const { return {-whole, -root}; }
  Surd operator*(Surd other) const {
    return {whole * other.whole + 2 * root * other.root, whole * other.root + root * other.whole};
  }
  Surd overRoot2() const { return {root, whole / 2}; }
  bool operator==(const Surd&) const = default;

  Integer whole = 0, root = 0;
};

using Coordinate = Surd<int64_t>;
__extension__ using Norm = Surd<__int128>;

// Twice an element of O, which makes its four coordinates whole.
using Element = std::array<Coordinate, 4>;

constexpr std::array<Element, 8> kOrderBasis = {{{{{2, 0}, {0, 0}, {0, 0}, {0, 0}}},
                                                 {{{0, 1}, {0, 1}, {0, 0}, {0, 0}}},
                                                 {{{0, 1}, {0, 0}, {0, 1}, {0, 0}}},
                                                 {{{1, 0}, {1, 0}, {1, 0}, {1, 0}}},
                                                 {{{0, 2}, {0, 0}, {0, 0}, {0, 0}}},
                                                 {{{2, 0}, {2, 0}, {0, 0}, {0, 0}}},
                                                 {{{2, 0}, {0, 0}, {2, 0}, {0, 0}}},
                                                 {{{0, 1}, {0, 1}, {0, 1}, {0, 1}}}}};

constexpr int kAxes = 3, kNoAxis = -1;

inline void addMultiple(Element& sum, int64_t factor, const Element& term) {
  for (size_t i = 0; i < 4; i++) {
    sum[i].whole += factor * term[i].whole;
    sum[i].root += factor * term[i].root;
  }
}

inline Norm normOf(const Element& element) {
  Norm sum;
  for (const Coordinate& x : element) sum = sum + Norm{x.whole, x.root} * Norm{x.whole, x.root};
  return sum;
}

// The norm of the elements with so many T gates. Powers of the unit 1 + √2 are left out, which keeps them small.
inline Norm normFor(int tCount) {
  const Norm power{decltype(Norm::whole)(4) << tCount / 2, 0};
  return tCount % 2 ? power * Norm{2, 1} : power;
}

// The element modulo √2, as four bits. It is 0 if √2 divides it.
inline unsigned residueOf(const Element& q) {
  const auto& [w, x, y, z] = q;
  return unsigned((z.whole & 1) | ((y - z).root & 1) << 1 | ((x - z).root & 1) << 2 | ((w - x - y + z).whole & 2) << 2);
}

// The inverse of the axis's T gate, up to scale, times q. √2 divides it if q begins with that gate.
inline Element withInverseT(int axis, const Element& q) {
  const size_t a = 1 + axis, b = 1 + (axis + 1) % kAxes, c = 1 + (axis + 2) % kAxes;
  Element result;
  result[0] = q[0] + (q[0] + q[a]).overRoot2();
  result[a] = q[a] + (q[a] - q[0]).overRoot2();
  result[b] = q[b] + (q[b] + q[c]).overRoot2();
  result[c] = q[c] + (q[c] - q[b]).overRoot2();
  return result;
}

// Scales what withInverseT gave for an element with `tCount` T gates to the norm for one fewer.
inline Element rescaled(Element q, int tCount) {
  for (Coordinate& x : q) x = tCount % 2 ? x.overRoot2() * Coordinate{-1, 1} : x.overRoot2();
  return q;
}

}  // namespace kernels::lattice
