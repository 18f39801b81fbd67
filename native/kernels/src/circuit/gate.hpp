// A circuit as a list of gates. qiskit_quokka/kernels/packed.py writes the same layout.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace kernels {

// A label numbers a kind of gate. These first ones mean the same in every circuit, and a legend explains the others.
using Label = int32_t;
constexpr Label kH = 0, kCx = 1, kT = 2, kS = 3, kSdg = 4, kTdg = 5;
// Not a gate, but a phase on a parity; see rules/node.hpp.
constexpr Label kPhase = 6;

constexpr bool isTGate(Label label) { return label == kT || label == kTdg; }

constexpr int32_t kNoWire = -1;
constexpr size_t kInlineWires = 3;

struct Gate {
  // Empty for a gate on more than three wires, which its legend holds.
  std::span<const int32_t> inlineWires() const {
    return {wires.data(), size_t((wires[0] != kNoWire) + (wires[1] != kNoWire) + (wires[2] != kNoWire))};
  }
  // With each wire w renamed to names[w].
  template <class Names>
  Gate moved(const Names& names) const {
    Gate result = *this;
    for (int32_t& wire : result.wires) {
      if (wire != kNoWire) wire = names[wire];
    }
    return result;
  }
  // Of H, CX, S or S†.
  Gate cliffordInverse() const { return {label == kS ? kSdg : label == kSdg ? kS : label, wires}; }
  bool operator==(const Gate&) const = default;

  Label label = 0;
  std::array<int32_t, kInlineWires> wires = {kNoWire, kNoWire, kNoWire};
};

inline Gate gateOn(Label label, int32_t first, int32_t second = kNoWire) { return {label, {first, second, kNoWire}}; }

using Gates = std::vector<Gate>;

struct Circuit {
  Gates gates;
  double phase = 0;
};

// A fence is an operation that no rule may move or look into, and a barrier is a fence that takes no time.
enum class Role : int32_t { kClifford, kTGate, kOtherCostly, kFence, kBarrier };

struct Legend {
  bool isGate(Label label) const { return roles[label] < Role::kFence; }
  int duration(Label label) const { return roles[label] == Role::kBarrier ? 0 : 1; }
  std::span<const int32_t> wiresOf(const Gate& gate) const {
    if (gate.wires[0] != kNoWire) return gate.inlineWires();
    return wideWires.subspan(wideStarts[gate.label], wideStarts[gate.label + 1] - wideStarts[gate.label]);
  }

  size_t wireCount;
  std::span<const Role> roles;          // by label
  std::span<const int32_t> wideStarts;  // where each label's wires start in wideWires, and then its size
  std::span<const int32_t> wideWires;
};

}  // namespace kernels
