#include "words/timing.hpp"

#include "entry/words.hpp"

namespace kernels {

// From the time at which each wire comes in: when each step starts, and when each wire is done.
QUOKKA_EXPORT void quokka_time_steps(Call& call) {
  const auto steps = call.take<Step>();
  const Legend legend = takeLegend(call);
  const auto arrivals = call.take<int32_t>();
  Times times(arrivals.begin(), arrivals.end());
  std::vector<int32_t> starts;
  starts.reserve(steps.size());
  for (const Step& step : steps) starts.push_back(occupy(times, legend.wiresOf(step), legend.duration(step.label)));
  call.give(starts);
  call.give(times);
}

}  // namespace kernels
