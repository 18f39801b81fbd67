// A word is a circuit as a list of steps. qiskit_quokka/rewriting/packed.py writes the same layout.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace kernels {

// A label numbers a kind of step. These first ones mean the same in every word, and a legend explains the others.
using Label = int32_t;
constexpr Label kH = 0, kCx = 1, kT = 2, kS = 3, kSdg = 4, kTdg = 5;
// Not a gate, but a phase on a parity; see rules/node.hpp.
constexpr Label kPhase = 6;

constexpr int32_t kNoWire = -1;
constexpr size_t kInlineWires = 3;

struct Step {
  // Empty for a step on more than three wires, which its legend holds.
  std::span<const int32_t> inlineWires() const {
    return {wires.data(), size_t((wires[0] != kNoWire) + (wires[1] != kNoWire) + (wires[2] != kNoWire))};
  }
  // With each wire w renamed to names[w].
  template <class Names>
  Step moved(const Names& names) const {
    Step result = *this;
    for (int32_t& wire : result.wires) {
      if (wire != kNoWire) wire = names[wire];
    }
    return result;
  }
  bool operator==(const Step&) const = default;

  Label label = 0;
  std::array<int32_t, kInlineWires> wires = {kNoWire, kNoWire, kNoWire};
};

inline Step stepOn(Label label, int32_t first, int32_t second = kNoWire) { return {label, {first, second, kNoWire}}; }

using Steps = std::vector<Step>;

struct Word {
  Steps steps;
  double phase = 0;
};

// A fence is a step that no rule may move or look into, and a barrier is a fence that takes no time.
enum class Role : int32_t { kClifford, kTGate, kOtherCostly, kFence, kBarrier };

struct Legend {
  bool isGate(Label label) const { return roles[label] < Role::kFence; }
  int duration(Label label) const { return roles[label] == Role::kBarrier ? 0 : 1; }
  std::span<const int32_t> wiresOf(const Step& step) const {
    if (step.wires[0] != kNoWire) return step.inlineWires();
    return wideWires.subspan(wideStarts[step.label], wideStarts[step.label + 1] - wideStarts[step.label]);
  }

  size_t wireCount;
  std::span<const Role> roles;          // by label
  std::span<const int32_t> wideStarts;  // where each label's wires start in wideWires, and then its size
  std::span<const int32_t> wideWires;
};

}  // namespace kernels
