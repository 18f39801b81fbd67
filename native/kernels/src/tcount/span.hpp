// The span of some Pauli strings, without their signs.
#pragma once

#include <optional>

#include "pauli/pauli.hpp"

namespace kernels::tcount {

class Span {
 public:
  // The generators whose product is the string up to a sign, as bits. Empty if it is outside the span.
  std::optional<uint64_t> coordinatesOf(const Pauli& string) const {
    const Row rest = reduced(string);
    if (rest.x || rest.z) return {};
    return rest.generators;
  }
  // The string must be outside the span, and there must be fewer than 64 generators.
  void add(const Pauli& string) {
    Row row = reduced(string);
    row.generators |= bitOf(generators.size());
    rows_.push_back(row);
    generators.push_back(string);
  }
  Pauli productOf(uint64_t coordinates) const {
    Pauli product;
    forBits(coordinates, [&](size_t i) { product = product * generators[i]; });
    return product;
  }
  // The same span, with generators in reduced echelon form. They are on single wires where the span allows.
  Span inEchelonForm() const {
    Span echelon;
    for (auto row = rows_.rbegin(); row != rows_.rend(); ++row) {
      const Row rest = echelon.reduced({row->x, row->z});
      echelon.add(Pauli::hermitian(rest.x, rest.z));
    }
    return echelon;
  }

  std::vector<Pauli> generators;

 private:
  struct Row {
    uint64_t x, z, generators;
  };

  // Each row's lowest bit is in no later row.
  Row reduced(const Pauli& string) const {
    Row rest{string.x, string.z, 0};
    for (const Row& row : rows_) {
      if (row.x ? rest.x & row.x & -row.x : rest.z & row.z & -row.z) {
        rest = {rest.x ^ row.x, rest.z ^ row.z, rest.generators ^ row.generators};
      }
    }
    return rest;
  }

  std::vector<Row> rows_;
};

}  // namespace kernels::tcount
