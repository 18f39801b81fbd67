#include "wide/events.hpp"

#include <functional>

namespace kernels::wide {
namespace {

// Each wire's strings, in terms of those at the place where a walk over the gates began.
struct Walk {
  explicit Walk(size_t width) {
    for (size_t wire = 0; wire < width; wire++) wires.push_back({Support(bitOf(wire)), Support(bitOf(wire))});
  }
  void pass(const Gate& gate) {
    if (gate.label != kCx) return;
    Strings &control = wires[gate.wires[0]], &target = wires[gate.wires[1]];
    target.z ^= control.z;
    control.x ^= target.x;
  }

  std::vector<Strings> wires;
};

}  // namespace

std::vector<Event> eventsOf(std::span<const Gate> gates, const Context& context) {
  std::vector<Event> events;
  Walk walk(context.width());
  Times tails = context.tails;
  for (auto gate = gates.rbegin(); gate != gates.rend(); ++gate) {
    const int32_t tail = occupy(tails, gate->inlineWires(), 1) + 1;
    walk.pass(*gate);
    if (gate->label == kCx) continue;
    Strings strings = walk.wires[gate->wires[0]];
    if (gate->label != kH) strings.x = 0;
    events.push_back({gate->label, strings, tail});
  }
  std::ranges::stable_sort(events, std::greater(), &Event::tail);
  return events;
}

std::vector<Strings> outputsOf(std::span<const Gate> gates, size_t width) {
  Walk walk(width);
  for (const Gate& gate : gates) walk.pass(gate);
  return walk.wires;
}

}  // namespace kernels::wide
