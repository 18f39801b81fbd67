#include "tcount/rotation_list.hpp"

namespace kernels::tcount {
namespace {

template <class VisitT>
std::vector<Pauli> walk(std::span<const Step> steps, size_t wires, VisitT visitT) {
  std::vector<Pauli> frame;
  for (size_t wire = 0; wire < wires; wire++) frame.insert(frame.end(), {Pauli::xOn(wire), Pauli::zOn(wire)});
  for (const Step& step : steps) {
    Pauli &x = frame[2 * step.wires[0]], &z = frame[2 * step.wires[0] + 1];
    if (step.label == kH) {
      std::swap(x, z);
    } else if (step.label == kCx) {
      x = x * frame[2 * step.wires[1]];
      frame[2 * step.wires[1] + 1] = z * frame[2 * step.wires[1] + 1];
    } else if (step.label == kS || step.label == kSdg) {
      x = (x * z).timesI(step.label == kS ? 3 : 1);
    } else {
      visitT(z, step.label == kT);
    }
  }
  return frame;
}

}  // namespace

RotationList RotationList::of(std::span<const Step> steps, size_t wires) {
  RotationList list;
  walk(steps, wires, [&](const Pauli& axis, bool isT) {
    list.rotations.push_back(isT ? axis : -axis);
    list.sixteenths += isT ? 1 : -1;
  });
  return list;
}

std::vector<Pauli> frameOf(std::span<const Step> steps, size_t wires) {
  return walk(steps, wires, [](const Pauli&, bool) {});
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
