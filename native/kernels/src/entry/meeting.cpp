// The search over layers of rotations, for qiskit_quokka/kernels/rotations.py.
#include "rotations/meeting.hpp"

#include "entry/call.hpp"

namespace kernels {

QUOKKA_TYPE_NAME("int32[2]", rotations::RowPair);
QUOKKA_TYPE_NAME("int32[2]", rotations::Layer);

// Gives how the search ended, whether it has a path, and the path.
QUOKKA_EXPORT void quokka_meet_in_the_middle(Call& call) {
  const rotations::Question question{.width = int(call.takeInteger()),
                                     .entries = call.take<int32_t>(),
                                     .exponent = int(call.takeInteger()),
                                     .rowPairs = call.take<rotations::RowPair>(),
                                     .layers = call.take<rotations::Layer>(),
                                     .layerCount = int(call.takeInteger()),
                                     .work = call.takeReal(),
                                     .bytes = call.takeReal()};
  const rotations::Answer answer = rotations::meetInTheMiddle(question, call.stop);
  call.giveInteger(int64_t(answer.ending));
  call.giveFlag(answer.path.has_value());
  if (answer.path) call.give(*answer.path);
}

}  // namespace kernels
