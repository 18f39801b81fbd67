// Follows |0…0⟩ through Cliffords with its global phase, which Pauli strings alone lose. It keeps the state's
// stabilisers, and one amplitude that is not zero: they give any other.
#pragma once

#include <complex>

#include "pauli/pauli.hpp"

namespace kernels::tcount {

class Amplitude {
 public:
  explicit Amplitude(size_t wires);

  // exp(-iπ/4·axis)
  void turn(const Pauli& axis);
  // H, CX, S or S†.
  void apply(const Gate& gate);
  // Of the amplitude, in eighths of a turn. It is the state's own once that is |0…0⟩ again.
  int eighths() const { return eighths_ & 7; }

 private:
  std::vector<Pauli> stabilisers_;
  uint64_t index_ = 0;
  int eighths_ = 0;
};

}  // namespace kernels::tcount
