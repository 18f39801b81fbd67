#include "lattice/near_states.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace kernels::lattice {
namespace {

// The large table takes tens of milliseconds to build, which only a fine reach repays.
constexpr int kSmallTCount = 17, kLargeTCount = 20;
constexpr double kFinestForSmall = 4e-5;
// The table is filed in a grid on the two smaller coordinates, whose index then takes 1 MiB.
constexpr size_t kCellsPerUnit = 512;
// A finer grid has one bit a cell, set where a state is within the margin. It stays in the cache, and spares nine
// look-ups in ten.
constexpr size_t kBitsPerUnit = 4096;
constexpr double kFilterMargin = 4e-5;

using Small = Surd<int32_t>;

double valueOf(Small x) { return x.whole + x.root * std::numbers::sqrt2; }

// Its coordinates over √2^tCount.
struct State {
  // Two coordinates have an odd whole part, and a T gate about the third one's axis leads back.
  int lastAxis() const {
    return int(std::ranges::find(coordinates, 0, [](Small x) { return x.whole & 1; }) - coordinates.begin());
  }
  Direction direction() const {
    const double scale = (tCount % 2 ? std::numbers::sqrt2 / 2 : 1.0) / double(1 << tCount / 2);
    return {valueOf(coordinates[0]) * scale, valueOf(coordinates[1]) * scale, valueOf(coordinates[2]) * scale};
  }
  State withInverseT(int axis) const {
    const Small a = coordinates[(axis + 1) % kAxes], b = coordinates[(axis + 2) % kAxes];
    State next{.tCount = tCount + 1};
    next.coordinates[axis] = coordinates[axis] * Small{0, 1};
    next.coordinates[(axis + 1) % kAxes] = a + b;
    next.coordinates[(axis + 2) % kAxes] = b - a;
    return next;
  }

  std::array<Small, 3> coordinates = {};
  int32_t tCount = 0;
};

State folded(State state) {
  for (Small& x : state.coordinates) x = valueOf(x) < 0 ? -x : x;
  std::ranges::sort(state.coordinates, {}, valueOf);
  return state;
}

Direction folded(const Direction& point) {
  const double x = std::abs(point[0]), y = std::abs(point[1]), z = std::abs(point[2]);
  return {std::min({x, y, z}), std::max(std::min(x, y), std::min(std::max(x, y), z)), std::max({x, y, z})};
}

size_t lineOf(double coordinate) { return size_t(std::clamp(coordinate, 0.0, 0.999) * kCellsPerUnit); }
size_t bitOf(double coordinate) { return size_t(int(coordinate * kBitsPerUnit)); }
size_t cellOf(const Direction& point) { return lineOf(point[0]) * kCellsPerUnit + lineOf(point[1]); }

class Table {
 public:
  explicit Table(int tCount) : starts_(kCellsPerUnit * kCellsPerUnit + 1), filter_(kBitsPerUnit * kBitsPerUnit) {
    std::vector<State> all = {{.coordinates = {{{0, 0}, {0, 0}, {1, 0}}}}};
    for (size_t next = 0; all[next].tCount < tCount; next++) {
      const State parent = all[next];
      for (int axis = 0; axis < kAxes; axis++) {
        const State turned = parent.withInverseT(axis);
        const bool isFurther = std::ranges::any_of(turned.coordinates, [](Small x) { return x.whole & 1; });
        if (!isFurther) continue;
        const State child = folded(turned);
        if (child.coordinates != all.back().coordinates) all.push_back(child);
      }
    }
    std::vector<Direction> directions;
    directions.reserve(all.size());
    for (const State& state : all) starts_[cellOf(directions.emplace_back(state.direction()))]++;
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    states_.resize(all.size());
    directions_.resize(all.size());
    for (size_t i = 0; i < all.size(); i++) {
      const uint32_t place = --starts_[cellOf(directions[i])];
      states_[place] = all[i];
      directions_[place] = directions[i];
      for (double x : {directions[i][0] - kFilterMargin, directions[i][0] + kFilterMargin}) {
        for (double y : {directions[i][1] - kFilterMargin, directions[i][1] + kFilterMargin})
          filter_[bitOf(x) * kBitsPerUnit + bitOf(y)] = true;
      }
    }
  }

  // Of the states within reach of a folded point, with their squared distances.
  template <class Visit>
  void forNear(const Direction& point, double reach, Visit visit) const {
    if (reach < kFilterMargin && !filter_[bitOf(point[0]) * kBitsPerUnit + bitOf(point[1])]) return;
    for (size_t line = lineOf(point[0] - reach); line <= lineOf(point[0] + reach); line++) {
      const uint32_t* const row = &starts_[line * kCellsPerUnit];
      for (uint32_t i = row[lineOf(point[1] - reach)], end = row[lineOf(point[1] + reach) + 1]; i < end; i++) {
        double squares = 0;
        for (size_t k = 0; k < 3; k++) squares += (directions_[i][k] - point[k]) * (directions_[i][k] - point[k]);
        if (squares <= reach * reach) visit(states_[i], squares);
      }
    }
  }

 private:
  std::vector<uint32_t> starts_;  // by cell of the two smaller coordinates
  std::vector<bool> filter_;
  std::vector<State> states_;
  std::vector<Direction> directions_;
};

// With the order and the signs of the point's coordinates.
State unfolded(const State& state, const Direction& point) {
  std::array<size_t, 3> order = {0, 1, 2};
  std::ranges::stable_sort(order, {}, [&](size_t i) { return std::abs(point[i]); });
  State result = state;
  for (size_t rank = 0; rank < 3; rank++) {
    result.coordinates[order[rank]] = point[order[rank]] < 0 ? -state.coordinates[rank] : state.coordinates[rank];
  }
  return result;
}

template <int kTCount>
const Table& sharedTable() {
  static const Table kTable(kTCount);
  return kTable;
}

Direction withInverseT(const Direction& point, int axis) {
  constexpr double kCosine = std::numbers::sqrt2 / 2;
  const auto [x, y, z] = point;
  if (axis == 0) return {x, (y + z) * kCosine, (z - y) * kCosine};
  if (axis == 1) return {(x - z) * kCosine, y, (z + x) * kCosine};
  return {(x + y) * kCosine, (y - x) * kCosine, z};
}

struct Search {
  void lookUp(const Direction& point) {
    table.forNear(folded(point), reach, [&](const State& state, double squares) {
      if (best && std::pair(state.tCount, squares) >= std::pair(best->tCount, bestSquares)) return;
      best = unfolded(state, point);
      bestAxes = axes;
      bestSquares = squares;
    });
  }

  // Fills the last `left` places of the prefix in every way.
  void visit(const Direction& point, int left, int lastAxis) {
    if (left == 0) return lookUp(point);
    stop.check();
#pragma GCC unroll 3
    for (int axis = 0; axis < kAxes; axis++) {
      if (axis == lastAxis) continue;
      axes[axes.size() - left] = axis;
      visit(withInverseT(point, axis), left - 1, axis);
    }
  }

  const Table& table;
  const double reach;
  Stop& stop;
  std::vector<int32_t> axes = {}, bestAxes = {};
  std::optional<State> best = {};
  double bestSquares = 0;
};

}  // namespace

std::optional<StatePath> findNearState(const Direction& target, double reach, int longest, Stop& stop) {
  const bool isCoarse = reach >= kFinestForSmall;
  if (isCoarse) longest += kLargeTCount - kSmallTCount;
  Search search{isCoarse ? sharedTable<kSmallTCount>() : sharedTable<kLargeTCount>(), reach, stop};
  for (int length = 0; length <= longest && !search.best; length++) {
    search.axes.resize(length);
    search.visit(target, length, kNoAxis);
  }
  if (!search.best) return {};
  State state = *search.best;
  while (state.tCount > 0) {
    search.bestAxes.push_back(state.lastAxis());
    state = state.withInverseT(state.lastAxis());
    for (Small& x : state.coordinates) x = x.overRoot2().overRoot2();
    state.tCount -= 2;
  }
  return StatePath{search.bestAxes, state.direction()};
}

}  // namespace kernels::lattice
