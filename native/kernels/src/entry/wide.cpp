// For qiskit_quokka/kernels/regions.py.
#include "entry/circuits.hpp"
#include "wide/regions.hpp"

namespace kernels {

QUOKKA_EXPORT void quokka_rebuild_regions(Call& call) {
  const auto gates = call.take<Gate>();
  const Legend legend = takeLegend(call);
  const Coupling coupling = takeCoupling(call);
  const auto family = wide::Family(call.takeInteger());
  const Swept swept = wide::rebuildRegions(gates, legend, coupling, family, call.takeReal(), call.stop);
  call.give(swept.circuit.gates);
  call.giveReal(swept.circuit.phase);
  call.giveInteger(swept.tried);
  call.giveInteger(swept.improved);
}

}  // namespace kernels
