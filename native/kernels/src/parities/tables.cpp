#include "parities/tables.hpp"

#include <cstring>

#include "support/hash.hpp"

namespace kernels::parities {
namespace {

constexpr size_t kSets = Tables::kParitySets;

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
  std::array<Rows, Tables::kRowSets> all = {};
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

size_t placeOf(State state) { return kRows.startOf(state.rows) + state.waiting; }

Tables::Tables(EdgeMask edges) {
  for (WireSet free = 0; free < moves_.size(); free++) {
    moves_[free].push_back({});
    for (int control = 0; control < 3; control++) {
      for (int target = 0; target < 3; target++) {
        const Move move{control, target};
        if ((edges & edgeBit(control, target)) && !(move.wires() & ~free)) moves_[free].push_back(move);
      }
    }
  }
  auto counts = std::make_unique<Counts>();
  counts->fill(kNever);
  (*counts)[placeOf({kIdentity, 0})] = 0;
  share(std::move(counts));
}

void Tables::link(WireSet free, Number later) {
  auto table = std::make_unique<Counts>();
  table->fill(kNever);
  for (const Move move : moves_[free]) {
    const uint8_t cost = move.isCx();
    const WireSet resting = free & ~move.wires();
    for (const Rows& rows : kRows.all) {
      std::array<uint8_t, kSets> counts;
      std::copy_n(&(*counts_[later])[placeOf(after({rows, 0}, free, move))], kSets, counts.begin());
      for (int wire = 0; wire < 3; wire++) {
        if (hasBit(resting, wire)) kServers[rows[wire] - 1](counts.data());
      }
      uint8_t* const best = &(*table)[kRows.startOf(rows)];
      for (size_t set = 0; set < kSets; set++) best[set] = std::min(best[set], uint8_t(counts[set] + cost));
    }
  }
  const Number number = share(std::move(table));
  links_[later][free] = number;
}

Tables::Number Tables::share(std::unique_ptr<Counts> counts) {
  const size_t hash = BytesHash()(*counts);
  for (auto [known, end] = byContent_.equal_range(hash); known != end; ++known) {
    if (*counts_[known->second] == *counts) return known->second;
  }
  const auto number = Number(counts_.size());
  links_.resize(number + 1);
  links_[number].fill(kUnknown);
  counts_.push_back(std::move(counts));
  byContent_.emplace(hash, number);
  return number;
}

}  // namespace kernels::parities
