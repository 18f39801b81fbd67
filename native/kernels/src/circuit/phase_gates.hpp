// The gates T, S, S† and T† as angles, in eighths of a turn.
#pragma once

#include "circuit/gate.hpp"

namespace kernels {

inline bool isPhaseGate(Label label) { return label >= kT && label <= kTdg; }

inline int eighthsOf(Label label) {
  constexpr std::array<int, 4> kEighths = {1, 2, 6, 7};
  return kEighths[label - kT];
}

// The fewest gates for any whole number of eighths.
inline std::span<const Label> gatesFor(int eighths) {
  static constexpr std::array<std::array<Label, 2>, 8> kGates = {
      {{}, {kT}, {kS}, {kS, kT}, {kS, kS}, {kSdg, kTdg}, {kSdg}, {kTdg}}};
  constexpr std::array<size_t, 8> kSizes = {0, 1, 1, 2, 2, 2, 1, 1};
  return {kGates[eighths & 7].data(), kSizes[eighths & 7]};
}

}  // namespace kernels
