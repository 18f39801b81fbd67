// For qiskit_quokka/kernels/regions.py.
#include "entry/circuits.hpp"
#include "wide/distances.hpp"
#include "wide/regions.hpp"
#include "wide/rerouting.hpp"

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

QUOKKA_EXPORT void quokka_reroute(Call& call) {
  const auto gates = call.take<Gate>();
  const auto arrivals = call.take<int32_t>(), tails = call.take<int32_t>();
  const Coupling coupling = takeCoupling(call);
  const int64_t breadth = call.takeInteger();
  const size_t width = arrivals.size();
  if (width == 0 || width > wide::kMostTabulatedWires || tails.size() != width || breadth < 1) {
    throw WrongInputs("it takes a breadth of 1 or more, and the times of 1 to " +
                      std::to_string(wide::kMostTabulatedWires) + " wires");
  }
  wide::Context context{.arrivals = {arrivals.begin(), arrivals.end()},
                        .tails = {tails.begin(), tails.end()},
                        .targets = std::vector<wide::WireSet>(width)};
  for (size_t a = 0; a < width; a++) {
    for (size_t b = 0; b < width; b++) {
      if (a != b && coupling.allows(int32_t(a), int32_t(b))) context.targets[a] |= bitOf(b);
    }
  }
  const auto found = wide::reroute(gates, context, size_t(breadth), call.stop);
  call.giveFlag(found.has_value());
  call.give(found.value_or(Gates()));
}

}  // namespace kernels
