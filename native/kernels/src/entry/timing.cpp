#include "circuit/timing.hpp"

#include "entry/circuits.hpp"

namespace kernels {

// From the time at which each wire comes in: when each gate starts, when each wire is done, and the T-depth.
QUOKKA_EXPORT void quokka_time_steps(Call& call) {
  const auto gates = call.take<Gate>();
  const Legend legend = takeLegend(call);
  const auto arrivals = call.take<int32_t>();
  Times times(arrivals.begin(), arrivals.end());
  std::vector<int32_t> starts;
  starts.reserve(gates.size());
  Times tLayers(legend.wireCount + 1);
  for (const Gate& gate : gates) {
    starts.push_back(occupy(times, legend.wiresOf(gate), legend.duration(gate.label)));
    occupy(tLayers, legend.wiresOf(gate), legend.roles[gate.label] == Role::kTGate);
  }
  call.give(starts);
  call.give(times);
  call.giveInteger(std::ranges::max(tLayers));
}

}  // namespace kernels
