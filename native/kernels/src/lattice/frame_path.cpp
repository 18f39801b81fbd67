#include "lattice/frame_path.hpp"

#include <algorithm>
#include <numeric>

namespace kernels::lattice {

FramePath FrameCosts::cheapestPath(const NormalForm& form) const {
  const auto nearest = std::ranges::max_element(cliffords, {}, [&](const Quaternion& clifford) {
    return std::abs(std::inner_product(clifford.begin(), clifford.end(), form.clifford.begin(), 0.0));
  });
  const size_t steps = form.axes.size() + 1;
  auto costsOf = [&](size_t step, size_t frame) -> const Costs& {
    return step < form.axes.size() ? crossings[frame * kAxes + form.axes[step]] : endings[frame];
  };

  std::vector<Costs> best(steps + 1);
  for (Costs& costs : best) costs.fill(kNoWay);
  best[0][0] = 0;
  for (size_t step = 0; step < steps; step++) {
    for (size_t frame = 0; frame < kCliffords; frame++) {
      const int32_t sofar = best[step][frame];
      if (sofar == kNoWay) continue;
      const Costs& costs = costsOf(step, frame);
      for (size_t next = 0; next < kCliffords; next++)
        best[step + 1][next] = std::min(best[step + 1][next], sofar + costs[next]);
    }
  }

  std::vector<int32_t> frames(steps + 1);
  frames[steps] = int32_t(nearest - cliffords.begin());
  for (size_t step = steps; step-- > 0;) {
    const int32_t next = frames[step + 1];
    int32_t& frame = frames[step];
    while (best[step][frame] + costsOf(step, frame)[next] != best[step + 1][next]) frame++;
  }
  return {best[steps][frames[steps]], std::move(frames)};
}

}  // namespace kernels::lattice
