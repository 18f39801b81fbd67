#include "parities/fitting.hpp"

#include <atomic>
#include <bit>
#include <ranges>

#include "circuit/phase_gates.hpp"
#include "support/hash.hpp"

namespace kernels::parities {
namespace {

using Eighths = std::array<uint8_t, 8>;
using Triple = std::array<int, 3>;

constexpr int kHorizon = 10;                                     // a wire that is earlier than this is simply early
constexpr std::array kUsefulLayers = {0, 1, 1, 6, 1, 6, 6, 24};  // in a row, by the set of free wires
constexpr int kLatestEnd = 63;
constexpr size_t kMaxTables = 8'000;  // of 21 kB each
constexpr size_t kAnswerSlots = 1 << 16;

// All 32 ways to make nothing out of even phases: Z(a⊕b) = Z(a)·Z(b), and CCZ² = I.
constexpr std::array<Eighths, 32> kIdentities = [] {
  constexpr std::array<Eighths, 5> kBasis = {{{0, 2, 2, 6, 2, 6, 6, 2},
                                              {0, 4, 4, 0, 4, 0, 0, 4},
                                              {0, 0, 4, 0, 4, 0, 4, 0},
                                              {0, 4, 0, 0, 4, 4, 0, 0},
                                              {0, 4, 4, 4, 0, 0, 0, 0}}};
  std::array<Eighths, 32> identities = {};
  for (size_t choice = 0; choice < identities.size(); choice++) {
    for (size_t i = 0; i < kBasis.size(); i++) {
      if (!hasBit(choice, i)) continue;
      for (size_t p = 1; p < 8; p++) identities[choice][p] = uint8_t((identities[choice][p] + kBasis[i][p]) % 8);
    }
  }
  return identities;
}();

int wireWith(const Rows& rows, int parity) { return int(std::find(rows.begin(), rows.end(), parity) - rows.begin()); }

// Up to two equal sets of phases with the fewest gates. Only a parity that a wire starts or ends with may need two.
SmallList<Eighths, 2> cheapestPolynomials(const PhaseBlock& block) {
  // A phase on a parity that a wire holds anyway is cheaper than one that CX gates must form.
  constexpr int kPlainCost = 2, kFormedCost = 5, kForbidden = 1000;
  std::array<std::array<int, 16>, 8> costs;  // by parity and eighths, which go round twice
  for (int parity = 1; parity < 8; parity++) {
    const bool isPlain = wireWith(block.rows, parity) < 3 || wireWith(kIdentity, parity) < 3;
    const int one = isPlain ? kPlainCost : kFormedCost, two = isPlain ? 2 * kPlainCost : kForbidden;
    costs[parity] = {0, one, one, two, two, two, one, one, 0, one, one, two, two, two, one, one};
  }
  SmallList<const Eighths*, 2> cheapest;
  int least = kForbidden - 1;
  for (const Eighths& identity : kIdentities) {
    int cost = 0;
    for (int parity = 1; parity < 8; parity++) cost += costs[parity][block.eighths[parity] + identity[parity]];
    if (cost < least) {
      least = cost;
      cheapest = {};
    }
    if (cost == least && cheapest.size() < 2) cheapest.push_back(&identity);
  }
  SmallList<Eighths, 2> polynomials;
  for (const Eighths* identity : cheapest) {
    Eighths polynomial = {};
    for (int parity = 1; parity < 8; parity++) polynomial[parity] = (block.eighths[parity] + (*identity)[parity]) % 8;
    polynomials.push_back(polynomial);
  }
  return polynomials;
}

// Visits the free wires of each layer that can be of use, from the last layer to the first.
template <class Visit>
void forLayersBackwards(const Triple& starts, const Triple& ends, Visit visit) {
  // Bit t of a wire's mask says that it is free at the time t.
  std::array<uint64_t, 3> isFree = {};
  for (int wire = 0; wire < 3; wire++) {
    if (starts[wire] < ends[wire]) isFree[wire] = (uint64_t(1) << ends[wire]) - (uint64_t(1) << starts[wire]);
  }
  WireSet last = 0;
  int repeats = 0;
  for (int time = std::bit_width(isFree[0] | isFree[1] | isFree[2]), first = std::ranges::min(starts);
       time-- > first;) {
    const auto free = WireSet(hasBit(isFree[0], time) | hasBit(isFree[1], time) << 1 | hasBit(isFree[2], time) << 2);
    repeats = free == last ? repeats + 1 : 0;
    last = free;
    if (repeats < kUsefulLayers[free]) visit(free);
  }
}

// Lowers the end of the most critical wire for as long as the block still fits.
std::optional<Triple> earliestEnds(Tables& tables, State state, const Triple& starts, const Triple& tails) {
  const size_t place = placeOf(state);
  auto fits = [&](const Triple& ends) {
    Tables::Number table = Tables::kNoLayers;
    forLayersBackwards(starts, ends, [&](WireSet free) { table = tables.withLayer(free, table); });
    return tables.fewestCx(table, place) < kNever;
  };
  const int least = std::max({starts[0] + tails[0], starts[1] + tails[1], starts[2] + tails[2]});
  Triple ends = {least - tails[0], least - tails[1], least - tails[2]};
  while (!fits(ends)) {
    if (std::ranges::max(ends) == kLatestEnd) return {};
    for (int& end : ends) end++;
  }
  for (WireSet movable = 7; movable;) {
    for (int wire = 0; wire < 3; wire++) {
      if (!hasBit(movable, wire)) continue;
      ends[wire]--;
      if (ends[wire] >= starts[wire] && fits(ends)) continue;
      ends[wire]++;
      movable &= WireSet(~(1 << wire));
    }
  }
  return ends;
}

// Follows the tables from the state to the end. Each waiting parity gets the last gate of its phase.
void emitGates(Tables& tables, State state, const Eighths& eighths, const Triple& starts, const Triple& ends,
               Gates& gates) {
  struct Layer {
    WireSet free;
    Tables::Number later;
  };
  SmallList<Layer, kLatestEnd> layers;
  Tables::Number table = Tables::kNoLayers;
  forLayersBackwards(starts, ends, [&](WireSet free) {
    layers.push_back({free, table});
    table = tables.withLayer(free, table);
  });
  int cxLeft = tables.fewestCx(table, placeOf(state));
  for (const Layer& layer : layers | std::views::reverse) {
    const Move move = *std::ranges::find_if(tables.movesOn(layer.free), [&](Move each) {
      return tables.fewestCx(layer.later, placeOf(after(state, layer.free, each))) + each.isCx() == cxLeft;
    });
    cxLeft -= move.isCx();
    const State next = after(state, layer.free, move);
    for (int wire = 0; wire < 3; wire++) {
      const int parity = state.rows[wire];
      if (state.waiting & ~next.waiting & setOf(parity))
        gates.push_back(gateOn(gatesFor(eighths[parity]).back(), wire));
    }
    if (move.isCx()) gates.push_back(gateOn(kCx, move.control, move.target));
    state = next;
  }
}

// The first gates of the phases that need two. They stand before or after the rest, on the wire with their parity.
struct Margins {
  Margins(const Eighths& eighths, const Rows& rows, bool prefersFront) {
    for (int parity = 1; parity < 8; parity++) {
      const auto labels = gatesFor(eighths[parity]);
      if (labels.size() < 2) continue;
      const int first = wireWith(rows, parity), last = wireWith(kIdentity, parity);
      if (first < 3 && (prefersFront || last == 3)) {
        front.push_back(gateOn(labels[0], first));
      } else {
        back.push_back(gateOn(labels[0], last));
      }
    }
  }

  SmallList<Gate, 3> front, back;
};

bool findBestFit(Tables& tables, const PhaseBlock& block, const Triple& arrivals, const Triple& tails, Gates& best) {
  bool isFound = false;
  Triple bestTotals = {};
  for (const Eighths& eighths : cheapestPolynomials(block)) {
    State state{block.rows, 0};
    for (int parity = 1; parity < 8; parity++) {
      if (eighths[parity]) state.waiting |= setOf(parity);
    }
    for (bool prefersFront : {true, false}) {
      const Margins margins(eighths, block.rows, prefersFront);
      Triple starts = arrivals, later = tails;
      for (const Gate& gate : margins.front) starts[gate.wires[0]]++;
      for (const Gate& gate : margins.back) later[gate.wires[0]]++;
      if (const auto ends = earliestEnds(tables, state, starts, later)) {
        Triple totals = {(*ends)[0] + later[0], (*ends)[1] + later[1], (*ends)[2] + later[2]};
        std::sort(totals.begin(), totals.end(), std::greater());
        if (!isFound || totals < bestTotals) {
          isFound = true;
          bestTotals = totals;
          best.assign(margins.front.begin(), margins.front.end());
          emitGates(tables, state, eighths, starts, *ends, best);
          best.insert(best.end(), margins.back.begin(), margins.back.end());
        }
      }
      if (margins.front.empty()) break;
    }
  }
  return isFound;
}

// Only differences count, and only up to a point. A missing third wire is never in the way.
Triple relative(const WireTimes& times) {
  const int origin = std::ranges::max(times) - kHorizon;
  Triple result = {};
  for (size_t wire = 0; wire < times.size(); wire++) result[wire] = std::max(0, times[wire] - origin);
  return result;
}

uint64_t keyOf(const PhaseBlock& block, const Triple& arrivals, const Triple& tails, EdgeMask edges) {
  static_assert(kHorizon < 16);
  uint64_t key = edges;
  for (int parity = 1; parity < 8; parity++) key = key << 3 | block.eighths[parity];
  for (int wire = 0; wire < 3; wire++) key = key << 11 | block.rows[wire] << 8 | arrivals[wire] << 4 | tails[wire];
  return key;
}

// No lock guards these, so a fork cannot leave one held.
std::array<std::atomic<Fitter*>, 16> idleFitters;

}  // namespace

PhaseBlock PhaseBlock::of(std::span<const Gate> gates) {
  PhaseBlock block;
  for (auto gate = gates.rbegin(); gate != gates.rend(); ++gate) {
    const uint8_t parity = block.rows[gate->wires[0]];
    if (gate->label == kCx) {
      block.rows[gate->wires[1]] ^= parity;
    } else {
      block.eighths[parity] = uint8_t((block.eighths[parity] + eighthsOf(gate->label)) % 8);
    }
  }
  return block;
}

const Gates* Fitter::fit(const PhaseBlock& block, const WireTimes& arrivals, const WireTimes& tails, EdgeMask edges) {
  const Triple starts = relative(arrivals), later = relative(tails);
  const uint64_t key = keyOf(block, starts, later, edges);
  answers_.resize(kAnswerSlots);
  Answer& answer = answers_[scramble(key) % kAnswerSlots];
  if (answer.key != key) {
    answer.key = 0;
    answer.fits = findBestFit(tablesFor(edges), block, starts, later, answer.gates);
    answer.key = key;
  }
  return answer.fits ? &answer.gates : nullptr;
}

bool Fitter::canForm(size_t width, EdgeMask edges) {
  PhaseBlock block;
  block.eighths[(size_t(1) << width) - 1] = 1;
  return fit(block, {0, 0, 0}, {0, 0, 0}, edges) != nullptr;
}

Tables& Fitter::tablesFor(EdgeMask edges) {
  size_t count = 0;
  for (const auto& entry : tables_) count += entry.second.size();
  if (count > kMaxTables) tables_.clear();
  return tables_.try_emplace(edges, edges).first->second;
}

FitterLoan::FitterLoan() {
  for (auto& idle : idleFitters) {
    if (!fitter_) fitter_.reset(idle.exchange(nullptr));
  }
  if (!fitter_) fitter_ = std::make_unique<Fitter>();
}

FitterLoan::~FitterLoan() {
  for (auto& idle : idleFitters) {
    if (fitter_) fitter_.reset(idle.exchange(fitter_.release()));
  }
}

}  // namespace kernels::parities
