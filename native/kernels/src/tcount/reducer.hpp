// Emits Clifford gates that make some strings lighter, and passes all strings through them.
#pragma once

#include "circuit/timing.hpp"
#include "pauli/pauli.hpp"
#include "support/random.hpp"

namespace kernels::tcount {

class Reducer {
 public:
  struct Row {
    Pauli string;
    double importance = 0;  // of its being light
  };

  Reducer(std::vector<Row> rows, size_t wires, double impatience, Random& random)
      : rows(std::move(rows)), held(wires, kI), times_(wires), impatience_(impatience), random_(random) {}

  // Takes one wire out of one of these rows, with a CX. It does not take out the wires of `kept`.
  void lighten(std::span<const uint32_t> candidates, uint64_t kept = 0);
  // Puts the wire into the row's string, if it is not there.
  void include(uint32_t row, size_t wire);
  // With one-wire gates.
  void turn(size_t wire, Letter from, Letter to);
  void emit(const Gate& gate);

  std::vector<Row> rows;
  std::vector<Letter> held;  // by wire: a string on that wire alone, which must stay there
  Gates gates;

 private:
  // The CX in another basis: it leaves these letters as they are.
  struct GeneralCx {
    size_t control, target;
    Letter onControl, onTarget;
  };
  using Tally = std::array<double, 16>;  // importance, by the letters on two wires

  Tally tallyOf(size_t a, size_t b) const;
  double priceOf(const GeneralCx& cx, const Tally& tally) const;
  void apply(const GeneralCx& cx);

  Times times_;
  const double impatience_;
  Random& random_;
};

}  // namespace kernels::tcount
