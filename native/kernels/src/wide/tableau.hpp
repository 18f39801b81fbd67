// A Clifford up to Pauli gates: the strings that it makes of each wire's X and Z, with no signs.
#pragma once

#include "wide/site.hpp"

namespace kernels::wide {

// Bit j says whether the string that comes from X, or from Z, on wire j has some letter.
struct Sources {
  Sources operator^(const Sources& other) const { return {fromX ^ other.fromX, fromZ ^ other.fromZ}; }
  bool operator==(const Sources&) const = default;

  WireSet fromX = 0, fromZ = 0;
};

// What all the strings have on one wire. Bit j of the four sets is a block of two by two, which ties it to wire j.
struct Row {
  static Row identity(size_t wire) { return {{bitOf(wire), 0}, {0, bitOf(wire)}}; }

  WireSet nonzero() const { return x.fromX | x.fromZ | z.fromX | z.fromZ; }
  WireSet invertible() const { return (x.fromX & z.fromZ) ^ (x.fromZ & z.fromX); }
  // H, S or S†.
  void apply(Label gate) {
    if (gate == kH) {
      std::swap(x, z);
    } else {
      z = z ^ x;
    }
  }
  bool operator==(const Row&) const = default;

  Sources x, z;
};

inline void applyCx(Row& control, Row& target) {
  target.x = target.x ^ control.x;
  control.z = control.z ^ target.z;
}

struct Tableau {
  Tableau(size_t width, std::span<const Step> steps) {
    for (size_t wire = 0; wire < width; wire++) rows.push_back(Row::identity(wire));
    for (const Step& step : steps) apply(step);
  }

  void apply(const Step& step) {
    if (step.label == kCx) {
      applyCx(rows[step.wires[0]], rows[step.wires[1]]);
    } else {
      rows[step.wires[0]].apply(step.label);
    }
  }

  // The matrix is symplectic, so this is its transpose with X and Z exchanged.
  Tableau inverse() const {
    Tableau result = *this;
    std::ranges::fill(result.rows, Row());
    for (size_t a = 0; a < rows.size(); a++) {
      forBits(rows[a].z.fromZ, [&](size_t j) { result.rows[j].x.fromX |= bitOf(a); });
      forBits(rows[a].x.fromZ, [&](size_t j) { result.rows[j].x.fromZ |= bitOf(a); });
      forBits(rows[a].z.fromX, [&](size_t j) { result.rows[j].z.fromX |= bitOf(a); });
      forBits(rows[a].x.fromX, [&](size_t j) { result.rows[j].z.fromZ |= bitOf(a); });
    }
    return result;
  }

  std::vector<Row> rows;
};

}  // namespace kernels::wide
