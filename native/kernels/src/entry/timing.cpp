#include "words/timing.hpp"

#include "entry/words.hpp"

namespace kernels {

// From the time at which each wire comes in: when each step starts, when each wire is done, and the T-depth.
QUOKKA_EXPORT void quokka_time_steps(Call& call) {
  const auto steps = call.take<Step>();
  const Legend legend = takeLegend(call);
  const auto arrivals = call.take<int32_t>();
  Times times(arrivals.begin(), arrivals.end());
  std::vector<int32_t> starts;
  starts.reserve(steps.size());
  Times tLayers(legend.wireCount + 1);
  for (const Step& step : steps) {
    starts.push_back(occupy(times, legend.wiresOf(step), legend.duration(step.label)));
    occupy(tLayers, legend.wiresOf(step), legend.roles[step.label] == Role::kTGate);
  }
  call.give(starts);
  call.give(times);
  call.giveInteger(std::ranges::max(tLayers));
}

}  // namespace kernels
