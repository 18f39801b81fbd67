// For three wires with only CX and phases: the fewest CX that finish a block, given when each wire is free.
//
// A parity is a mask, from 1 to 7, of the wires' final values. A state is the parity that each wire holds, and the set
// of parities that still need their phase. There are 168 × 128 states, so one table covers all blocks for a pattern of
// free wires, and is made from the table of that pattern's tail. A free wire always takes its phase at once, so a layer
// is one CX or none.
#pragma once

#include <memory>
#include <unordered_map>

#include "support/small_list.hpp"
#include "words/coupling.hpp"

namespace kernels::parities {

// The parity on each wire.
using Rows = std::array<uint8_t, 3>;
constexpr Rows kIdentity = {1, 2, 4};

// Bit p - 1 stands for the parity p.
using ParitySet = uint8_t;
inline ParitySet setOf(int parity) { return ParitySet(1 << (parity - 1)); }

// Bit w stands for the wire w.
using WireSet = uint8_t;

struct State {
  Rows rows;
  ParitySet waiting;
};

// A CX, or none if both wires are the same.
struct Move {
  bool isCx() const { return control != target; }
  WireSet wires() const { return isCx() ? WireSet(1 << control | 1 << target) : 0; }

  int control = 0, target = 0;
};

// No CX comes first.
SmallList<Move, 7> movesOn(WireSet free, EdgeMask edges);
// After one layer, in which the free wires outside the move take their phases.
State after(State state, WireSet free, Move move);

constexpr uint8_t kNever = 100;

class Table {
 public:
  static constexpr size_t kRowSets = 168, kParitySets = 128;
  using Counts = std::array<uint8_t, kRowSets * kParitySets>;

  // kNever where the pattern is too short.
  uint8_t fewestCx(State state) const;

 private:
  friend class Tables;
  Counts counts_;
  std::array<Table*, 8> withLayer_{};  // by the free wires of one more layer in front
};

// The tables for one set of edges. Most patterns have the same table as some other, and then share it and all that is
// made from it.
class Tables {
 public:
  explicit Tables(EdgeMask edges);

  // For the pattern of no layers.
  Table* empty() { return empty_; }
  Table* withLayer(WireSet free, Table* later) {
    Table*& known = later->withLayer_[free];
    if (!known) known = share(grow(free, *later));
    return known;
  }
  size_t size() const { return byContent_.size(); }

  const EdgeMask edges;

 private:
  std::unique_ptr<Table> grow(WireSet free, const Table& later) const;
  Table* share(std::unique_ptr<Table> table);

  std::unordered_multimap<size_t, std::unique_ptr<Table>> byContent_;
  Table* empty_;
};

}  // namespace kernels::parities
