// A region's context in its circuit: the times on both sides of it, and the edges among its wires.
#pragma once

#include "circuit/timing.hpp"
#include "support/bits.hpp"

namespace kernels::wide {

// A set of up to 64 wires.
using WireSet = uint64_t;

struct Context {
  size_t width() const { return arrivals.size(); }
  WireSet all() const { return ~WireSet(0) >> (64 - width()); }
  bool allows(size_t control, size_t target) const { return hasBit(targets[control], target); }
  bool joins(size_t a, size_t b) const { return allows(a, b) || allows(b, a); }

  // The longest path through the gates, were they to stand here.
  int32_t depthWith(std::span<const Gate> gates) const;
  // Appends a CX, between H gates if only the opposite edge exists.
  void addCx(size_t control, size_t target, Gates& gates) const;
  // The wires among these that the root reaches, the nearest first.
  struct Branch {
    size_t wire, parent;
  };
  std::vector<Branch> treeFrom(size_t root, WireSet among) const;

  // Gates that leave a string of X, or else of Z, from its holders on the root alone. They stay among the given wires,
  // which must be connected. If the root is a holder, its other letter stays as it is.
  Gates gather(WireSet holders, bool isX, size_t root, WireSet among, Times times) const;

  Times arrivals, tails;
  std::vector<WireSet> targets;  // by control
};

}  // namespace kernels::wide
