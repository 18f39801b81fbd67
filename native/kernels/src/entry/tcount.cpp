// Fewer T gates and fewer layers of them, for qiskit_quokka/kernels/rotation_lists.py.
#include "entry/circuits.hpp"
#include "tcount/grouping.hpp"
#include "tcount/network.hpp"

namespace kernels {

QUOKKA_TYPE_NAME("{uint64, uint64, int64}", Pauli);

namespace {

using namespace tcount;

RotationList takeList(Call& call) {
  const auto rotations = call.take<Pauli>(), quarterTurns = call.take<Pauli>();
  return {{rotations.begin(), rotations.end()}, {quarterTurns.begin(), quarterTurns.end()}, call.takeInteger()};
}

void give(Call& call, const RotationList& list) {
  call.give(list.rotations);
  call.give(list.quarterTurns);
  call.giveInteger(list.sixteenths);
}

}  // namespace

QUOKKA_EXPORT void quokka_list_rotations(Call& call) {
  const auto gates = call.take<Gate>();
  give(call, RotationList::of(gates, size_t(call.takeInteger())));
}

QUOKKA_EXPORT void quokka_shorten_rotations(Call& call) {
  RotationList list = takeList(call);
  Random random(call.takeInteger());
  const double noise = call.takeReal(), work = call.takeReal();
  call.giveReal(work - shortenRotations(list, noise, random, work, call.stop));
  give(call, list);
}

QUOKKA_EXPORT void quokka_build_network(Call& call) {
  const auto gates = call.take<Gate>();
  const auto wires = size_t(call.takeInteger());
  const RotationList list = takeList(call);
  Random random(call.takeInteger());
  const NetworkSettings settings{
      .isLayered = call.takeFlag(), .foresight = call.takeReal(), .impatience = call.takeReal()};
  const Circuit circuit = buildNetwork(gates, wires, list, settings, random, call.stop);
  call.give(circuit.gates);
  call.giveReal(circuit.phase);
}

}  // namespace kernels
