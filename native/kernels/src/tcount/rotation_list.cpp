#include "tcount/rotation_list.hpp"

namespace kernels::tcount {

RotationList RotationList::of(std::span<const Gate> gates, size_t wires) {
  RotationList list;
  Tableau frame(wires);
  for (const Gate& gate : gates) {
    if (!isTGate(gate.label)) {
      frame.append(gate);
      continue;
    }
    const Pauli& axis = frame.rows[gate.wires[0]].z;
    list.rotations.push_back(gate.label == kT ? axis : -axis);
    list.sixteenths += gate.label == kT ? 1 : -1;
  }
  return list;
}

Tableau frameOf(std::span<const Gate> gates, size_t wires) {
  Tableau frame(wires);
  for (const Gate& gate : gates) {
    if (!isTGate(gate.label)) frame.append(gate);
  }
  return frame;
}

std::vector<std::vector<uint32_t>> blockersOf(std::span<const Pauli> rotations) {
  std::vector<std::vector<uint32_t>> blockers(rotations.size());
  for (uint32_t later = 0; later < rotations.size(); later++) {
    for (uint32_t earlier = 0; earlier < later; earlier++) {
      if (rotations[later].anticommutesWith(rotations[earlier])) blockers[later].push_back(earlier);
    }
  }
  return blockers;
}

}  // namespace kernels::tcount
