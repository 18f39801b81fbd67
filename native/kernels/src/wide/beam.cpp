#include "wide/beam.hpp"

#include <queue>
#include <tuple>
#include <unordered_set>

#include "support/hash.hpp"
#include "wide/elimination.hpp"

namespace kernels::wide {
namespace {

using Row = Tableau::Row;

// What one layer of time on one wire costs, in the units of kWeightCosts. Each gets a search of its own.
constexpr std::array<int32_t, 4> kTimeWeights = {200, 120, 60, 15};
// Bounds the memory and the time on narrow regions, where the work would allow far more.
constexpr size_t kBroadest = 400;

// 1024·log((weight + 2) / 2), summed from its slope so that no platform's rounding shows.
constexpr auto kWeightCosts = [] {
  std::array<int32_t, 132> costs = {};
  for (size_t weight = 1; weight < costs.size(); weight++) {
    costs[weight] = costs[weight - 1] + 2048 / int32_t(2 * weight + 3);
  }
  return costs;
}();

// The gates that bring each of a wire's three axes to where a CX acts on it.
using Turns = std::array<std::vector<Label>, 3>;
const Turns kControlTurns = {{{}, {kH}, {kS, kH}}}, kTargetTurns = {{{}, {kH}, {kS}}};

enum End : uint8_t { kBack, kFront };

struct State {
  Tableau tableau;
  std::array<Times, 2> times;  // by end, counted from that end
  std::array<Gates, 2> gates;
};

struct Move {
  bool operator<(const Move& other) const { return std::tie(score, number) < std::tie(other.score, other.number); }

  int64_t score;
  size_t number;  // breaks ties
  int32_t cost;
  size_t state;
  End end;
  size_t control, target, controlTurn, targetTurn;
};

// A row's blocks off the diagonal.
struct Ties {
  Ties(const Row& row, size_t wire)
      : nonzero(row.nonzeroBlocks() & ~bitOf(wire)), invertible(row.invertibleBlocks() & ~bitOf(wire)) {}
  int32_t cost() const { return kWeightCosts[std::popcount(nonzero) + std::popcount(invertible)]; }
  int32_t rankAt(size_t column) const { return hasBit(nonzero, column) + hasBit(invertible, column); }

  WireSet nonzero, invertible;
};

// The row after each of the first `count` turns.
std::array<Row, 3> turned(const Row& row, const Turns& turns, size_t count) {
  std::array<Row, 3> rows = {row, row, row};
  for (size_t i = 0; i < count; i++) {
    for (Label label : turns[i]) rows[i].append(label);
  }
  return rows;
}

class Beam {
 public:
  Beam(const Context& context, size_t turns, size_t breadth, int32_t timeWeight)
      : context_(context), turns_(turns), breadth_(breadth), timeWeight_(timeWeight) {}

  // Replaces the best circuit by any shallower one that it finds.
  void run(const State& start, Gates& best, Stop& stop) {
    states_ = {start};
    State nearest = start;
    int32_t leastCost = INT32_MAX, bestDepth = context_.depthWith(best);
    auto complete = [&](const State& state) {
      Gates gates = completed(state);
      const int32_t depth = context_.depthWith(gates);
      if (std::pair(depth, gates.size()) >= std::pair(bestDepth, best.size())) return;
      best = std::move(gates);
      bestDepth = depth;
    };
    for (size_t idle = 0; idle < context_.width() + 2 && !states_.empty(); idle++) {
      for (size_t number = 0; number < states_.size(); number++) {
        stop.check();
        listMoves(number, kBack, states_[number].tableau, bestDepth);
        listMoves(number, kFront, states_[number].tableau.inverseUpToPaulis(), bestDepth);
      }
      std::vector<State> next;
      for (const Move& move : takeMoves()) {
        if (next.size() == breadth_) break;
        State state = after(move);
        if (move.cost == 0) {
          complete(state);
        } else if (seen_.insert(patternOf(state.tableau)).second) {
          next.push_back(state);
        }
        if (move.cost < leastCost) {
          leastCost = move.cost;
          nearest = std::move(state);
          idle = 0;
        }
      }
      states_ = std::move(next);
    }
    complete(nearest);
  }

  Gates completed(const State& state) const {
    const Gates middle = eliminate(state.tableau, context_, state.times[kBack]);
    Gates gates = state.gates[kFront];
    gates.insert(gates.end(), middle.rbegin(), middle.rend());
    gates.insert(gates.end(), state.gates[kBack].rbegin(), state.gates[kBack].rend());
    return gates;
  }

 private:
  // The same for tableaus that differ only by one-wire gates at the back.
  static uint64_t patternOf(const Tableau& tableau) {
    auto hashOf = [](const Pauli& string) { return scramble(scramble(string.z) ^ string.x); };
    uint64_t hash = 0;
    for (const Row& row : tableau.rows) hash = scramble(hash + hashOf(row.x) + hashOf(row.z) + hashOf(row.x * row.z));
    return hash;
  }

  // A move at the front is one at the back of the inverse, whose rows are the columns.
  void listMoves(size_t number, End end, const Tableau& tableau, int32_t deepest) {
    const size_t width = context_.width();
    const Times &near = states_[number].times[end], &far = states_[number].times[1 - end];
    std::vector<Ties> ties;
    std::array<int32_t, 64> columns = {};
    int32_t cost = 0, depth = 0;
    int64_t spent = 0;
    for (size_t wire = 0; wire < width; wire++) {
      ties.emplace_back(tableau.rows[wire], wire);
      for (size_t column = 0; column < width; column++) columns[column] += ties[wire].rankAt(column);
      spent += near[wire] + far[wire];
      depth = std::max(depth, near[wire] + far[wire]);
    }
    for (size_t wire = 0; wire < width; wire++) cost += ties[wire].cost() + kWeightCosts[columns[wire]];

    asTarget_.clear();
    for (const Row& row : tableau.rows) asTarget_.push_back(turned(row, kTargetTurns, turns_));
    for (size_t a = 0; a < width; a++) {
      const auto asControl = turned(tableau.rows[a], kControlTurns, turns_);
      forBits(context_.targets[a], [&](size_t b) {
        std::array<int32_t, 64> others;
        int32_t rest = cost - ties[a].cost() - ties[b].cost();
        for (size_t column = 0; column < width; column++) {
          others[column] = columns[column] - ties[a].rankAt(column) - ties[b].rankAt(column);
          rest -= kWeightCosts[columns[column]];
        }
        for (size_t i = 0; i < turns_; i++) {
          for (size_t j = 0; j < turns_; j++) {
            const int32_t done =
                1 + std::max(near[a] + int32_t(kControlTurns[i].size()), near[b] + int32_t(kTargetTurns[j].size()));
            const int32_t newDepth = std::max(depth, done + std::max(far[a], far[b]));
            if (newDepth > deepest) continue;
            Row control = asControl[i], target = asTarget_[b][j];
            Row::appendCx(control, target);
            const Ties first(control, a), second(target, b);
            int32_t newCost = rest + first.cost() + second.cost();
            for (size_t column = 0; column < width; column++) {
              newCost += kWeightCosts[others[column] + first.rankAt(column) + second.rankAt(column)];
            }
            const int64_t time = spent + 2 * done - near[a] - near[b] + int64_t(width) * newDepth / 4;
            consider({newCost + timeWeight_ * time, movesScored_++, newCost, number, end, a, b, i, j});
          }
        }
      });
    }
  }

  // Many moves lead to the same state, so it keeps more than the beam holds.
  void consider(const Move& move) {
    if (moves_.size() == 4 * breadth_ + 4) {
      if (moves_.top() < move) return;
      moves_.pop();
    }
    moves_.push(move);
  }

  std::vector<Move> takeMoves() {
    std::vector<Move> moves;
    for (; !moves_.empty(); moves_.pop()) moves.push_back(moves_.top());
    std::ranges::reverse(moves);
    return moves;
  }

  State after(const Move& move) const {
    State state = states_[move.state];
    if (move.end == kFront) state.tableau = state.tableau.inverseUpToPaulis();
    auto add = [&](const Gate& gate) {
      state.tableau.append(gate);
      state.gates[move.end].push_back(gate);
      occupy(state.times[move.end], gate.inlineWires(), 1);
    };
    for (Label label : kControlTurns[move.controlTurn]) add(gateOn(label, int32_t(move.control)));
    for (Label label : kTargetTurns[move.targetTurn]) add(gateOn(label, int32_t(move.target)));
    add(gateOn(kCx, int32_t(move.control), int32_t(move.target)));
    if (move.end == kFront) state.tableau = state.tableau.inverseUpToPaulis();
    return state;
  }

  const Context& context_;
  const size_t turns_, breadth_;
  const int32_t timeWeight_;
  std::vector<State> states_;
  std::vector<std::array<Row, 3>> asTarget_;  // by wire; kept only to save allocations
  std::priority_queue<Move> moves_;
  std::unordered_set<uint64_t> seen_;
  size_t movesScored_ = 0;
};

// Each search takes about width²/2 rounds, and each round scores every pair at both ends.
double workPerBreadth(size_t width, size_t turns) {
  return double(kTimeWeights.size() * width * width * width * width * turns * turns);
}

}  // namespace

Gates synthesise(const Tableau& tableau, const Context& context, double work, Stop& stop) {
  const bool isLinear = std::ranges::all_of(tableau.rows, [](const Row& row) { return !row.z.x && !row.x.z; });
  const size_t turns = isLinear ? 1 : kControlTurns.size();
  const size_t breadth = std::min(kBroadest, size_t(work / workPerBreadth(context.width(), turns)));
  const State start{.tableau = tableau, .times = {context.tails, context.arrivals}, .gates = {}};
  Gates best = Beam(context, turns, 0, 0).completed(start);
  if (breadth == 0) return best;
  for (int32_t timeWeight : kTimeWeights) Beam(context, turns, breadth, timeWeight).run(start, best, stop);
  return best;
}

}  // namespace kernels::wide
