#include "wide/context.hpp"

#include <optional>

namespace kernels::wide {
namespace {

std::optional<size_t> earliest(WireSet wires, const Times& times) {
  std::optional<size_t> found;
  forBits(wires, [&](size_t wire) {
    if (!found || times[wire] < times[*found]) found = wire;
  });
  return found;
}

}  // namespace

int32_t Context::depthWith(std::span<const Gate> gates) const {
  Times times = arrivals;
  for (const Gate& gate : gates) occupy(times, gate.inlineWires(), 1);
  int32_t depth = 0;
  for (size_t wire = 0; wire < width(); wire++) depth = std::max(depth, times[wire] + tails[wire]);
  return depth;
}

void Context::addCx(size_t control, size_t target, Gates& gates) const {
  const auto a = int32_t(control), b = int32_t(target);
  if (allows(control, target)) {
    gates.push_back(gateOn(kCx, a, b));
  } else {
    gates.insert(gates.end(), {gateOn(kH, a), gateOn(kH, b), gateOn(kCx, b, a), gateOn(kH, a), gateOn(kH, b)});
  }
}

std::vector<Context::Branch> Context::treeFrom(size_t root, WireSet among) const {
  std::vector<Branch> tree = {{root, root}};
  among &= ~bitOf(root);
  for (size_t next = 0; next < tree.size(); next++) {
    const size_t parent = tree[next].wire;
    forBits(among, [&](size_t wire) {
      if (!joins(parent, wire)) return;
      tree.push_back({wire, parent});
      among &= ~bitOf(wire);
    });
  }
  return tree;
}

Gates Context::gather(WireSet holders, bool isX, size_t root, WireSet among, Times times) const {
  Gates gates;
  // A CX copies X forwards and Z backwards.
  auto toggle = [&](size_t wire, size_t holder) {
    addCx(isX ? holder : wire, isX ? wire : holder, gates);
    times[wire] = times[holder] = std::max(times[wire], times[holder]) + 1;
    holders ^= bitOf(wire);
  };
  // Neighbours pair off as they come free, which takes a logarithmic depth where all pairs are joined.
  while (const auto wire = earliest(holders & ~bitOf(root), times)) {
    WireSet neighbours = 0;
    forBits(holders & ~bitOf(*wire), [&](size_t other) {
      if (joins(*wire, other)) neighbours |= bitOf(other);
    });
    if (!neighbours) break;
    toggle(*wire, *earliest(neighbours, times));
  }
  const std::vector<Branch> tree = treeFrom(root, among);
  for (size_t i = tree.size() - 1; i > 0; i--) {
    const auto [wire, parent] = tree[i];
    if (!(holders & bitOf(wire))) continue;
    if (!(holders & bitOf(parent))) toggle(parent, wire);
    toggle(wire, parent);
  }
  return gates;
}

}  // namespace kernels::wide
