#include "rules/paulis.hpp"

#include <numbers>

#include "pauli/pauli.hpp"

namespace kernels {
namespace {

// Emits the letter that is still to come on a wire: first the Z, then the X.
void release(int32_t wire, Letter& pending, Nodes& nodes) {
  const Node h{gateOn(kH, wire)}, z{gateOn(kPhase, wire), 4};
  if (hasZ(pending)) nodes.push_back(z);
  if (hasX(pending)) nodes.insert(nodes.end(), {h, z, h});
  pending = kI;
}

}  // namespace

Rewritten pushPaulis(std::span<const Node> nodes, const Legend& legend, Stop& stop) {
  std::vector<Letter> pending(legend.wireCount, kI);  // by wire, since there may be any number
  Nodes result;
  result.reserve(nodes.size());
  double lacking = 0;  // in eighths of a turn
  for (Node node : nodes) {
    stop.check();
    const auto wires = legend.wiresOf(node.gate);
    if (node.isPhase()) {
      bool isFlipped = false;
      for (int32_t wire : wires) isFlipped ^= hasX(pending[wire]);
      if (isFlipped) {
        lacking += node.eighths;
        node.eighths = wrapped(-node.eighths, 8);
      }
      if (node.eighths == 3 || node.eighths == 4 || node.eighths == 5) {
        for (int32_t wire : wires) pending[wire] = times(pending[wire], kZ);
        node.eighths = wrapped(node.eighths - 4, 8);
      }
      if (node.eighths == 0) continue;
    } else if (node.gate.label == kH) {
      Letter& here = pending[wires[0]];
      if (here == kY) lacking += 4;
      here = letterWith(hasZ(here), hasX(here));
    } else if (node.gate.label == kCx) {
      Letter &control = pending[wires[0]], &target = pending[wires[1]];
      if (hasX(control)) target = times(target, kX);
      if (hasZ(target)) control = times(control, kZ);
    } else {
      for (int32_t wire : wires) release(wire, pending[wire], result);
    }
    result.push_back(node);
  }
  for (size_t wire = 0; wire < pending.size(); wire++) release(int32_t(wire), pending[wire], result);
  return {std::move(result), wrapped(lacking, 8) * std::numbers::pi / 4};
}

}  // namespace kernels
