// When each wire is free, and what a circuit costs.
#pragma once

#include <algorithm>

#include "circuit/gate.hpp"

namespace kernels {

// By wire.
using Times = std::vector<int32_t>;

// The time at which all of the wires are free.
inline int32_t latest(std::span<const int32_t> times, std::span<const int32_t> wires) {
  int32_t time = 0;
  for (int32_t wire : wires) time = std::max(time, times[wire]);
  return time;
}

// Occupies the wires as soon as all are free, and gives that time.
inline int32_t occupy(std::span<int32_t> times, std::span<const int32_t> wires, int duration) {
  const int32_t start = latest(times, wires);
  for (int32_t wire : wires) times[wire] = start + duration;
  return start;
}

struct GateCounts {
  void add(Role role) {
    tGates += role == Role::kTGate;
    otherCostly += role == Role::kOtherCostly;
    fences += role >= Role::kFence;
  }

  int64_t tGates = 0, otherCostly = 0, fences = 0;
};

inline GateCounts countGates(std::span<const Gate> gates, const Legend& legend) {
  GateCounts counts;
  for (const Gate& gate : gates) counts.add(legend.roles[gate.label]);
  return counts;
}

}  // namespace kernels
