// Lists all Clifford+T unitaries of one T-count near a target.
//
// With t T gates, the cap's ball holds about 4^t·δ⁵ points, of which only 2^t·δ³ have the right norm. But the elements
// that begin with a given T gate are a sublattice with a quarter of the points, and there are only two ways to go on
// from a gate. So the search follows the tree of prefixes until the ball holds few points.
#pragma once

#include "lattice/cap.hpp"
#include "support/stop.hpp"

namespace kernels::lattice {

// T(axes[0]) · T(axes[1]) ⋯ clifford
struct NormalForm {
  std::vector<int32_t> axes;
  Quaternion clifford;  // not scaled to norm 1
  double distance;
};

enum class Listing { kComplete, kEndedByVisitor, kOutOfWork };

// The visitor gives false to end the listing. `work` runs down, by about one for the time of a small matrix product.
Listing forNearUnitaries(Cap& cap, double distance, int tCount, double& work, Stop& stop,
                         const std::function<bool(const NormalForm&)>& visit);

}  // namespace kernels::lattice
