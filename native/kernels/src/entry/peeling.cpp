// The beam search over rotations, for qiskit_quokka/kernels/rotations.py.
#include "rotations/peeling.hpp"

#include "entry/call.hpp"

namespace kernels {

QUOKKA_EXPORT void quokka_peel_rotations(Call& call) {
  const peeling::Question question{.width = int(call.takeInteger()),
                                   .whole = call.take<int64_t>(),
                                   .root = call.take<int64_t>(),
                                   .exponent = int(call.takeInteger()),
                                   .beamWidth = size_t(call.takeInteger()),
                                   .work = call.takeReal()};
  call.give(peeling::peel(question, call.stop));
}

}  // namespace kernels
