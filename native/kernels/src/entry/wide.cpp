// For qiskit_quokka/kernels/regions.py.
#include "entry/words.hpp"
#include "wide/regions.hpp"

namespace kernels {

QUOKKA_EXPORT void quokka_rebuild_regions(Call& call) {
  const auto steps = call.take<Step>();
  const Legend legend = takeLegend(call);
  const Coupling coupling = takeCoupling(call);
  const auto family = wide::Family(call.takeInteger());
  const Swept swept = wide::rebuildRegions(steps, legend, coupling, family, call.takeReal(), call.stop);
  call.give(swept.word.steps);
  call.giveReal(swept.word.phase);
  call.giveInteger(swept.tried);
  call.giveInteger(swept.improved);
}

}  // namespace kernels
