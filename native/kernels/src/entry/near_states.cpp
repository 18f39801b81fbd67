// For qiskit_quokka/approximation/one_sided.py.
#include "lattice/near_states.hpp"

#include "entry/call.hpp"

namespace kernels {

QUOKKA_EXPORT void quokka_find_near_state(Call& call) {
  const lattice::Direction target = call.take<lattice::Direction>()[0];
  const double reach = call.takeReal();
  const auto path = lattice::findNearState(target, reach, int(call.takeInteger()), call.stop);
  call.giveInteger(path.has_value());
  if (!path) return;
  call.give(path->axes);
  call.give(path->start);
}

}  // namespace kernels
