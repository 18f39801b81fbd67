// For three wires with only CX and phases: the fewest CX that finish a block, given when each wire is free.
//
// A parity is a mask, from 1 to 7, of the wires' final values. A state is the parity that each wire holds, and the set
// of parities that still need their phase. There are 168 × 128 states, so one table covers all blocks for a pattern of
// free wires, and is made from the table of that pattern's tail. A free wire always takes its phase at once, so a layer
// is one CX or none.
#pragma once

#include <memory>
#include <unordered_map>

#include "circuit/coupling.hpp"
#include "support/bits.hpp"
#include "support/small_list.hpp"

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

// After one layer, in which the free wires outside the move take their phases.
inline State after(State state, WireSet free, Move move) {
  const WireSet resting = free & ~move.wires();
  for (int wire = 0; wire < 3; wire++) {
    if (hasBit(resting, wire)) state.waiting &= ParitySet(~setOf(state.rows[wire]));
  }
  if (move.isCx()) state.rows[move.target] ^= state.rows[move.control];
  return state;
}

// A state's place in every table.
size_t placeOf(State state);

constexpr uint8_t kNever = 100;

// The tables for one set of edges. Most patterns have the same table as some other, and then share it and all that is
// made from it.
class Tables {
 public:
  using Number = uint32_t;
  static constexpr Number kNoLayers = 0;
  static constexpr size_t kRowSets = 168, kParitySets = 128;

  explicit Tables(EdgeMask edges);

  // For the pattern with one more layer in front.
  Number withLayer(WireSet free, Number later) {
    if (links_[later][free] == kUnknown) link(free, later);
    return links_[later][free];
  }
  // kNever where the pattern is too short.
  uint8_t fewestCx(Number table, size_t place) const { return (*counts_[table])[place]; }
  // No CX comes first.
  const SmallList<Move, 7>& movesOn(WireSet free) const { return moves_[free]; }
  size_t size() const { return counts_.size(); }

 private:
  using Counts = std::array<uint8_t, kRowSets * kParitySets>;
  static constexpr Number kUnknown = ~Number(0);

  void link(WireSet free, Number later);
  Number share(std::unique_ptr<Counts> counts);

  std::array<SmallList<Move, 7>, 8> moves_;
  std::vector<std::unique_ptr<Counts>> counts_;
  std::vector<std::array<Number, 8>> links_;  // apart from the counts, so that they stay in the processor's cache
  std::unordered_multimap<size_t, Number> byContent_;
};

}  // namespace kernels::parities
