// Fewer T gates and fewer layers of them, for qiskit_quokka/kernels/rotation_lists.py and cubic_forms.py.
#include "entry/circuits.hpp"
#include "tcount/flip_graph.hpp"
#include "tcount/grouping.hpp"
#include "tcount/network.hpp"

namespace kernels {

QUOKKA_TYPE_NAME("{uint64, uint64, int64}", Pauli);
QUOKKA_TYPE_NAME("uint64[3]", tcount::Ccz);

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

QUOKKA_EXPORT void quokka_find_cubic_form(Call& call) { call.give(cubicFormOf(takeList(call))); }

QUOKKA_EXPORT void quokka_lower_rank(Call& call) {
  const auto terms = call.take<Ccz>();
  Random random(call.takeInteger());
  call.give(lowerRank(terms, call.takeInteger(), random, call.stop));
}

QUOKKA_EXPORT void quokka_rewrite_cubic_form(Call& call) {
  RotationList list = takeList(call);
  rewriteCubicForm(list, call.take<Ccz>());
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
