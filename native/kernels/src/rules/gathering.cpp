#include "rules/gathering.hpp"

#include <algorithm>
#include <optional>

namespace kernels {
namespace {

// How many nodes back a CX looks for its partner, which keeps the time linear.
constexpr size_t kLookBack = 32;

// The phase with the wire added to its parity, or taken from it. Empty if that makes four wires.
std::optional<Gate> toggled(const Gate& phase, int32_t wire) {
  std::array<int32_t, kInlineWires + 1> wires;
  const auto end = std::ranges::set_symmetric_difference(phase.inlineWires(), std::array{wire}, wires.begin()).out;
  if (end == wires.end()) return {};
  Gate result{kPhase};
  std::copy(wires.begin(), end, result.wires.begin());
  return result;
}

class Gatherer {
 public:
  Gatherer(std::span<const Node> nodes, const Legend& legend, const IsFeasible& isFeasible)
      : legend_(legend),
        isFeasible_(isFeasible),
        nodes_(nodes.begin(), nodes.end()),
        isKept_(nodes.size()),
        onWire_(legend.wireCount) {}

  void add(uint32_t number) {
    const Gate& gate = nodes_[number].gate;
    if (gate.label == kH && cancelH(gate)) return;
    if (gate.label == kCx && cancelCx(gate)) return;
    isKept_[number] = true;
    for (int32_t wire : legend_.wiresOf(gate)) onWire_[wire].push_back(number);
  }

  Nodes finish() {
    size_t count = 0;
    for (size_t number = 0; number < nodes_.size(); number++) {
      if (isKept_[number]) nodes_[count++] = nodes_[number];
    }
    nodes_.resize(count);
    return std::move(nodes_);
  }

 private:
  bool cancelH(const Gate& h) {
    auto& stack = onWire_[h.wires[0]];
    if (stack.empty() || nodes_[stack.back()].gate != h) return false;
    isKept_[stack.back()] = false;
    stack.pop_back();
    return true;
  }

  // The last equal CX, if only phases, and CX that use this wire in the same way, came since.
  std::optional<uint32_t> partnerOf(const Gate& cx, size_t side) const {
    const auto& stack = onWire_[cx.wires[side]];
    for (size_t back = 1; back <= std::min(stack.size(), kLookBack); back++) {
      const uint32_t number = stack[stack.size() - back];
      const Gate& gate = nodes_[number].gate;
      if (gate == cx) return number;
      if (gate.label != kPhase && (gate.label != kCx || gate.wires[side] != cx.wires[side])) break;
    }
    return {};
  }

  bool cancelCx(const Gate& cx) {
    const int32_t control = cx.wires[0], target = cx.wires[1];
    const auto partner = partnerOf(cx, 1);
    if (!partner || partnerOf(cx, 0) != partner) return false;
    widened_.clear();
    for (auto number = onWire_[target].rbegin(); *number != *partner; ++number) {
      if (!nodes_[*number].isPhase()) continue;
      const auto phase = toggled(nodes_[*number].gate, control);
      if (!phase || !isFeasible_(phase->inlineWires())) return false;
      widened_.emplace_back(*number, *phase);
    }
    for (const auto& [number, phase] : widened_) {
      nodes_[number].gate = phase;
      toggleOn(control, number);
    }
    toggleOn(control, *partner);
    toggleOn(target, *partner);
    isKept_[*partner] = false;
    return true;
  }

  // Adds a recent node to the wire's list, or takes it off.
  void toggleOn(int32_t wire, uint32_t number) {
    auto& stack = onWire_[wire];
    auto place = stack.end();
    while (place != stack.begin() && place[-1] >= number) --place;
    if (place != stack.end() && *place == number) {
      stack.erase(place);
    } else {
      stack.insert(place, number);
    }
  }

  const Legend& legend_;
  const IsFeasible& isFeasible_;
  Nodes nodes_;
  std::vector<bool> isKept_;
  std::vector<std::vector<uint32_t>> onWire_;  // the kept nodes so far, in order
  std::vector<std::pair<uint32_t, Gate>> widened_;
};

}  // namespace

Nodes gather(std::span<const Node> nodes, const Legend& legend, const IsFeasible& isFeasible, Stop& stop) {
  Gatherer gatherer(nodes, legend, isFeasible);
  for (uint32_t number = 0; number < nodes.size(); number++) {
    stop.check();
    gatherer.add(number);
  }
  return gatherer.finish();
}

}  // namespace kernels
