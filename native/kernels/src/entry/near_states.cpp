// For qiskit_quokka/kernels/lattice.py.
#include "lattice/near_states.hpp"

#include "entry/call.hpp"

namespace kernels {

QUOKKA_TYPE_NAME("float64[3]", lattice::Direction);

QUOKKA_EXPORT void quokka_find_near_state(Call& call) {
  const lattice::Direction target = call.takeOne<lattice::Direction>();
  const double reach = call.takeReal();
  const auto path = lattice::findNearState(target, reach, int(call.takeInteger()), call.stop);
  call.giveFlag(path.has_value());
  if (!path) return;
  call.give(path->axes);
  call.give(path->start);
}

}  // namespace kernels
