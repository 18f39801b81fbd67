// The inputs that many kernels share, in the order in which qiskit_quokka/kernels/packed.py sends them.
#pragma once

#include "circuit/coupling.hpp"
#include "entry/call.hpp"

namespace kernels {

QUOKKA_TYPE_NAME("int32[4]", Gate);
QUOKKA_TYPE_NAME("int32", Role);
QUOKKA_TYPE_NAME("int32[2]", Coupling::Edge);

inline Legend takeLegend(Call& call) {
  // Braces evaluate in order.
  return {size_t(call.takeInteger()), call.take<Role>(), call.take<int32_t>(), call.take<int32_t>()};
}

inline Coupling takeCoupling(Call& call) {
  const bool allowsAll = call.takeFlag();
  const auto edges = call.take<Coupling::Edge>();
  return allowsAll ? Coupling() : Coupling(edges);
}

}  // namespace kernels
