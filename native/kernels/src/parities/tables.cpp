#include "parities/tables.hpp"

#include <cstring>

#include "support/hash.hpp"

namespace kernels::parities {
namespace {

constexpr size_t kSets = Table::kParitySets;

// Numbers the 168 invertible sets of rows.
struct RowNumbers {
  constexpr RowNumbers() {
    size_t count = 0;
    for (uint8_t a = 1; a < 8; a++) {
      for (uint8_t b = 1; b < 8; b++) {
        for (uint8_t c = 1; c < 8; c++) {
          if (a == b || a == c || b == c || (a ^ b) == c) continue;
          numbers[a][b][c] = uint8_t(count);
          all[count++] = {a, b, c};
        }
      }
    }
  }
  size_t startOf(Rows rows) const { return numbers[rows[0]][rows[1]][rows[2]] * kSets; }

  uint8_t numbers[8][8][8] = {};
  std::array<Rows, Table::kRowSets> all = {};
};

constexpr RowNumbers kRows;

// Gives each set of parities the count of the same set without the one that this bit stands for.
template <size_t kBit>
void serve(uint8_t* counts) {
  for (size_t start = 0; start < kSets; start += 2 * kBit) std::memcpy(counts + start + kBit, counts + start, kBit);
}

// With a constant size, each copy is a few instructions.
constexpr std::array kServers = {serve<1>, serve<2>, serve<4>, serve<8>, serve<16>, serve<32>, serve<64>};

}  // namespace

SmallList<Move, 7> movesOn(WireSet free, EdgeMask edges) {
  SmallList<Move, 7> moves = {Move{}};
  for (int control = 0; control < 3; control++) {
    for (int target = 0; target < 3; target++) {
      const Move move{control, target};
      if ((edges & edgeBit(control, target)) && !(move.wires() & ~free)) moves.push_back(move);
    }
  }
  return moves;
}

State after(State state, WireSet free, Move move) {
  const WireSet resting = free & ~move.wires();
  for (int wire = 0; wire < 3; wire++) {
    if (resting >> wire & 1) state.waiting &= ParitySet(~setOf(state.rows[wire]));
  }
  if (move.isCx()) state.rows[move.target] ^= state.rows[move.control];
  return state;
}

uint8_t Table::fewestCx(State state) const { return counts_[kRows.startOf(state.rows) + state.waiting]; }

Tables::Tables(EdgeMask edges) : edges(edges) {
  auto table = std::make_unique<Table>();
  table->counts_.fill(kNever);
  table->counts_[kRows.startOf(kIdentity)] = 0;
  empty_ = share(std::move(table));
}

std::unique_ptr<Table> Tables::grow(WireSet free, const Table& later) const {
  auto table = std::make_unique<Table>();
  table->counts_.fill(kNever);
  for (const Move move : movesOn(free, edges)) {
    const uint8_t cost = move.isCx();
    const WireSet resting = free & ~move.wires();
    for (const Rows& rows : kRows.all) {
      std::array<uint8_t, kSets> counts;
      std::copy_n(&later.counts_[kRows.startOf(after({rows, 0}, free, move).rows)], kSets, counts.begin());
      for (int wire = 0; wire < 3; wire++) {
        if (resting >> wire & 1) kServers[rows[wire] - 1](counts.data());
      }
      uint8_t* const best = &table->counts_[kRows.startOf(rows)];
      for (size_t set = 0; set < kSets; set++) best[set] = std::min(best[set], uint8_t(counts[set] + cost));
    }
  }
  return table;
}

Table* Tables::share(std::unique_ptr<Table> table) {
  const size_t hash = BytesHash()(table->counts_);
  for (auto [known, end] = byContent_.equal_range(hash); known != end; ++known) {
    if (known->second->counts_ == table->counts_) return known->second.get();
  }
  return byContent_.emplace(hash, std::move(table))->second.get();
}

}  // namespace kernels::parities
