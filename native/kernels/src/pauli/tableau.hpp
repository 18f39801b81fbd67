// A Clifford C as its frame: the strings C†·X·C and C†·Z·C of each wire. Appending a gate changes only its wires' rows.
#pragma once

#include <utility>

#include "pauli/pauli.hpp"

namespace kernels {

struct Tableau {
  // Bit j of the four sets of bits is a block of two by two, which ties the row's wire to wire j.
  struct Row {
    static Row identity(size_t wire) { return {Pauli::xOn(wire), Pauli::zOn(wire)}; }

    uint64_t nonzeroBlocks() const { return x.support() | z.support(); }
    uint64_t invertibleBlocks() const { return (x.x & z.z) ^ (x.z & z.x); }
    bool hasLettersOf(const Row& other) const { return x.hasLettersOf(other.x) && z.hasLettersOf(other.z); }

    // H, S or S†.
    void append(Label label) {
      if (label == kH) {
        std::swap(x, z);
      } else {
        x = (x * z).timesI(label == kS ? 3 : 1);
      }
    }
    static void appendCx(Row& control, Row& target) {
      control.x = control.x * target.x;
      target.z = control.z * target.z;
    }

    Pauli x, z;
  };

  explicit Tableau(size_t width, std::span<const Gate> gates = {}) {
    for (size_t wire = 0; wire < width; wire++) rows.push_back(Row::identity(wire));
    for (const Gate& gate : gates) append(gate);
  }

  // H, CX, S or S†.
  void append(const Gate& gate) {
    if (gate.label == kCx) {
      Row::appendCx(rows[gate.wires[0]], rows[gate.wires[1]]);
    } else {
      rows[gate.wires[0]].append(gate.label);
    }
  }

  // The matrix is symplectic, so this is its transpose with X and Z exchanged. The result's phases mean nothing.
  Tableau inverseUpToPaulis() const {
    Tableau result(0);
    result.rows.resize(rows.size());
    for (size_t a = 0; a < rows.size(); a++) {
      forBits(rows[a].x.x, [&](size_t j) { result.rows[j].z.z |= bitOf(a); });
      forBits(rows[a].z.x, [&](size_t j) { result.rows[j].z.x |= bitOf(a); });
      forBits(rows[a].x.z, [&](size_t j) { result.rows[j].x.z |= bitOf(a); });
      forBits(rows[a].z.z, [&](size_t j) { result.rows[j].x.x |= bitOf(a); });
    }
    return result;
  }

  std::vector<Row> rows;  // by wire
};

}  // namespace kernels
