// The inputs that many kernels share, in the order in which qiskit_quokka/rewriting/packed.py sends them.
#pragma once

#include "entry/call.hpp"
#include "words/coupling.hpp"

namespace kernels {

inline Legend takeLegend(Call& call) {
  // Braces evaluate in order.
  return {size_t(call.takeInteger()), call.take<Role>(), call.take<int32_t>(), call.take<int32_t>()};
}

inline Coupling takeCoupling(Call& call) {
  const bool allowsAll = call.takeInteger();
  const auto edges = call.take<Coupling::Edge>();
  return allowsAll ? Coupling() : Coupling(edges);
}

}  // namespace kernels
