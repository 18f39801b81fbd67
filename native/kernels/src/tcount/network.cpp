#include "tcount/network.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "tcount/amplitude.hpp"
#include "tcount/layers.hpp"
#include "tcount/reducer.hpp"

namespace kernels::tcount {
namespace {

// The strings for which the next CX is sought. Each costs a look at all its pairs of wires.
constexpr size_t kMostCandidates = 6;
// What a string counts for however far off it is, beside up to 1 for one that comes next.
constexpr double kLeastImportance = 0.1;

class Builder {
 public:
  // The rows are the rotations, and then each wire's X and Z.
  Builder(std::vector<Reducer::Row> rows, size_t wires, std::span<const Pauli> rotations,
          const NetworkSettings& settings, Random& random, Stop& stop)
      : reducer(std::move(rows), wires, settings.impatience, random),
        blockers_(blockersOf(rotations)),
        isDone_(rotations.size()),
        foresight_(settings.foresight),
        stop_(stop) {
    for (Reducer::Row& row : reducer.rows) row.importance = kLeastImportance;
  }

  void rotateAsTheyCome() {
    for (auto front = weighRows(); !front.empty(); front = weighRows()) {
      const uint32_t row = reduceOneOf(front);
      rotate(row);
    }
  }

  void rotateInLayers(const Layers& layers) {
    for (const auto& layer : layers) {
      weighRows();
      for (auto left = layer; !left.empty();) {
        const uint32_t row = reduceOneOf(left);
        reducer.held[wireOf(row)] = stringOf(row).letterOn(wireOf(row));
        std::erase(left, row);
      }
      std::ranges::fill(reducer.held, kI);
      for (uint32_t row : layer) rotate(row);
    }
  }

  // Brings each wire's X and Z home, the lightest pair first.
  void finishClifford() {
    std::vector<uint32_t> wires(reducer.held.size());
    for (uint32_t wire = 0; wire < wires.size(); wire++) wires[wire] = wire;
    for (size_t row = blockers_.size(); row < reducer.rows.size(); row++) reducer.rows[row].importance = 1;
    while (!wires.empty()) {
      const uint32_t wire = std::ranges::min(wires, {}, [&](uint32_t each) {
        return weightWith(xRowOf(each), each) + weightWith(xRowOf(each) + 1, each);
      });
      std::erase(wires, wire);
      bringHome(wire);
    }
  }

  Reducer reducer;
  int64_t sixteenths = 0;  // that the T gates have beyond their rotations

 private:
  const Pauli& stringOf(uint32_t row) const { return reducer.rows[row].string; }
  size_t wireOf(uint32_t row) const { return size_t(std::countr_zero(stringOf(row).support())); }
  uint32_t xRowOf(uint32_t wire) const { return uint32_t(blockers_.size()) + 2 * wire; }
  // A string that lacks the wire takes two more gates.
  int weightWith(uint32_t row, size_t wire) const {
    return stringOf(row).weight() + (stringOf(row).letterOn(wire) ? 0 : 2);
  }

  // Gives the rotations that nothing blocks.
  std::vector<uint32_t> weighRows() {
    std::vector<uint32_t> front;
    std::vector<double> nearness(blockers_.size(), 1);
    for (uint32_t row = 0; row < blockers_.size(); row++) {
      reducer.rows[row].importance = 0;
      if (isDone_[row]) continue;
      std::erase_if(blockers_[row], [&](uint32_t blocker) { return isDone_[blocker]; });
      for (uint32_t blocker : blockers_[row]) nearness[row] = std::min(nearness[row], foresight_ * nearness[blocker]);
      if (blockers_[row].empty()) front.push_back(row);
      reducer.rows[row].importance = kLeastImportance + nearness[row] / stringOf(row).weight();
    }
    return front;
  }

  // Until one of the rows is on a single wire, which it gives.
  uint32_t reduceOneOf(const std::vector<uint32_t>& rows) {
    auto weightOf = [&](uint32_t row) { return stringOf(row).weight(); };
    for (;;) {
      stop_.check();
      const int least = weightOf(std::ranges::min(rows, {}, weightOf));
      std::vector<uint32_t> lightest;
      for (uint32_t row : rows) {
        if (weightOf(row) == least && lightest.size() < kMostCandidates) lightest.push_back(row);
      }
      if (least == 1) return lightest[0];
      reducer.lighten(lightest);
    }
  }

  void rotate(uint32_t row) {
    const size_t wire = wireOf(row);
    reducer.turn(wire, stringOf(row).letterOn(wire), kZ);
    const bool isT = stringOf(row).quarters == 0;
    reducer.emit(gateOn(isT ? kT : kTdg, int32_t(wire)));
    sixteenths += isT ? 1 : -1;
    isDone_[row] = true;
  }

  void bringHome(uint32_t wire) {
    const uint32_t x = xRowOf(wire), z = x + 1;
    const bool isXFirst = weightWith(x, wire) < weightWith(z, wire);
    for (uint32_t row : isXFirst ? std::array{x, z} : std::array{z, x}) {
      reducer.include(row, wire);
      while (stringOf(row).weight() > 1) {
        stop_.check();
        reducer.lighten(std::array{row}, bitOf(wire));
      }
      reducer.held[wire] = stringOf(row).letterOn(wire);
    }
    auto emit = [&](std::initializer_list<Label> labels) {
      for (Label label : labels) reducer.emit(gateOn(label, int32_t(wire)));
    };
    reducer.turn(wire, stringOf(z).letterOn(wire), kZ);
    if (stringOf(z).quarters) emit({kH, kS, kS, kH});
    while (stringOf(x).quarters) emit({stringOf(x).quarters == 1 ? kSdg : kS});
  }

  std::vector<std::vector<uint32_t>> blockers_;
  std::vector<bool> isDone_;
  const double foresight_;
  Stop& stop_;
};

// The new Cliffords equal the old ones up to a phase, which this finds.
int eighthsBetween(std::span<const Gate> old, const RotationList& list, const Gates& made, size_t wires, Stop& stop) {
  Amplitude amplitude(wires);
  auto apply = [&](const Gate& gate) {
    stop.check();
    if (!isTGate(gate.label)) amplitude.apply(gate);
  };
  for (auto axis = list.quarterTurns.rbegin(); axis != list.quarterTurns.rend(); ++axis) amplitude.turn(*axis);
  for (const Gate& gate : old) apply(gate);
  for (auto gate = made.rbegin(); gate != made.rend(); ++gate) apply(gate->cliffordInverse());
  return amplitude.eighths();
}

}  // namespace

Circuit buildNetwork(std::span<const Gate> gates, size_t wires, const RotationList& list,
                     const NetworkSettings& settings, Random& random, Stop& stop) {
  std::vector<Reducer::Row> rows;
  for (const Pauli& rotation : list.rotations) rows.push_back({rotation});
  const Tableau frame = frameOf(gates, wires);
  for (const Tableau::Row& row : frame.rows) {
    for (Pauli string : {row.x, row.z}) {
      for (const Pauli& axis : list.quarterTurns) string.conjugateByInverseTurn(axis);
      rows.push_back({string});
    }
  }
  Builder builder(std::move(rows), wires, list.rotations, settings, random, stop);
  if (settings.isLayered) {
    builder.rotateInLayers(layersOf(list.rotations, random, stop));
  } else {
    builder.rotateAsTheyCome();
  }
  builder.finishClifford();
  const Gates& made = builder.reducer.gates;
  const int64_t sixteenths = list.sixteenths - builder.sixteenths + 2 * eighthsBetween(gates, list, made, wires, stop);
  return {made, double(sixteenths & 15) * std::numbers::pi / 8};
}

}  // namespace kernels::tcount
