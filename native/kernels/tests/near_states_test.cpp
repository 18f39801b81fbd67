#include "lattice/near_states.hpp"

#include <cmath>

#include "check.hpp"

int main() {
  using namespace kernels::lattice;
  kernels::Stop stop;
  for (int seed = 0; seed < 20; seed++) {
    const double polar = 0.17 * seed, azimuth = 1.3 * seed, reach = seed % 2 ? 1e-2 : 2e-5;
    const Direction target = {std::sin(polar) * std::cos(azimuth), std::sin(polar) * std::sin(azimuth),
                              std::cos(polar)};
    const auto path = findNearState(target, reach, 22, stop);
    CHECK(path);
    Direction point = path->start;
    for (auto axis = path->axes.rbegin(); axis != path->axes.rend(); ++axis) {
      double &a = point[(*axis + 1) % 3], &b = point[(*axis + 2) % 3];
      const double turned = (a - b) / std::sqrt(2.0);
      b = (a + b) / std::sqrt(2.0);
      a = turned;
    }
    CHECK(std::hypot(point[0] - target[0], point[1] - target[1], point[2] - target[2]) <= reach);
  }
  CHECK(!findNearState({0.6, 0.48, 0.64}, 1e-9, 2, stop));
}
