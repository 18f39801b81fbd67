#include "rules/paulis.hpp"

#include <numbers>

namespace kernels {
namespace {

// What is still to come on a wire: first the Z, then the X.
struct Owed {
  bool x = false, z = false;
};

void release(int32_t wire, Owed& owed, Nodes& nodes) {
  const Node h{stepOn(kH, wire)}, z{stepOn(kPhase, wire), 4};
  if (owed.z) nodes.push_back(z);
  if (owed.x) nodes.insert(nodes.end(), {h, z, h});
  owed = {};
}

}  // namespace

Rewritten pushPaulis(std::span<const Node> nodes, const Legend& legend, Stop& stop) {
  std::vector<Owed> owed(legend.wireCount);
  Nodes result;
  result.reserve(nodes.size());
  double lacking = 0;  // in eighths of a turn
  for (Node node : nodes) {
    stop.check();
    const auto wires = legend.wiresOf(node.step);
    if (node.isPhase()) {
      bool isFlipped = false;
      for (int32_t wire : wires) isFlipped ^= owed[wire].x;
      if (isFlipped) {
        lacking += node.eighths;
        node.eighths = wrapped(-node.eighths, 8);
      }
      if (node.eighths == 3 || node.eighths == 4 || node.eighths == 5) {
        for (int32_t wire : wires) owed[wire].z ^= true;
        node.eighths = wrapped(node.eighths - 4, 8);
      }
      if (node.eighths == 0) continue;
    } else if (node.step.label == kH) {
      Owed& here = owed[wires[0]];
      if (here.x && here.z) lacking += 4;
      std::swap(here.x, here.z);
    } else if (node.step.label == kCx) {
      owed[wires[1]].x ^= owed[wires[0]].x;
      owed[wires[0]].z ^= owed[wires[1]].z;
    } else {
      for (int32_t wire : wires) release(wire, owed[wire], result);
    }
    result.push_back(node);
  }
  for (size_t wire = 0; wire < owed.size(); wire++) release(int32_t(wire), owed[wire], result);
  return {std::move(result), wrapped(lacking, 8) * std::numbers::pi / 4};
}

}  // namespace kernels
