#include "tcount/reducer.hpp"

#include <optional>

namespace kernels::tcount {
namespace {

// In wires of strings. Both are small beside a gain of one wire.
constexpr double kPricePerGate = 0.05, kNoise = 0.05;

bool clash(unsigned a, unsigned b) { return a && b && a != b; }

// To Z or X.
std::span<const Label> gatesToTurn(Letter from, Letter to) {
  static constexpr std::array kGates = {kS, kH};
  if (from == to) return {};
  if (from != kY) return std::span(kGates).last(1);
  return std::span(kGates).first(to == kX ? 1 : 2);
}

std::pair<unsigned, unsigned> imageOf(unsigned a, unsigned b, Letter onA, Letter onB) {
  return {clash(b, onB) ? a ^ onA : a, clash(a, onA) ? b ^ onB : b};
}

}  // namespace

void Reducer::emit(const Gate& gate) {
  gates.push_back(gate);
  occupy(times_, gate.inlineWires(), 1);
  if (isTGate(gate.label)) return;
  for (Row& row : rows) row.string.conjugateBy(gate);
  if (Letter& letter = held[gate.wires[0]]; gate.label != kCx) {
    Pauli string{.x = hasX(letter), .z = hasZ(letter)};
    string.conjugateBy(gateOn(gate.label, 0));
    letter = string.letterOn(0);
  }
}

void Reducer::turn(size_t wire, Letter from, Letter to) {
  for (Label label : gatesToTurn(from, to)) emit(gateOn(label, int32_t(wire)));
}

void Reducer::apply(const GeneralCx& cx) {
  turn(cx.control, cx.onControl, kZ);
  turn(cx.target, cx.onTarget, kX);
  emit(gateOn(kCx, int32_t(cx.control), int32_t(cx.target)));
}

Reducer::Tally Reducer::tallyOf(size_t a, size_t b) const {
  Tally tally = {};
  for (const Row& row : rows) tally[4 * row.string.letterOn(a) + row.string.letterOn(b)] += row.importance;
  return tally;
}

// The tally is by the control's letter and then the target's.
double Reducer::priceOf(const GeneralCx& cx, const Tally& tally) const {
  const auto first = int(gatesToTurn(cx.onControl, kZ).size()), second = int(gatesToTurn(cx.onTarget, kX).size());
  const int start = std::max(times_[cx.control] + first, times_[cx.target] + second);
  double price = impatience_ * start + kPricePerGate * (first + second);
  for (unsigned a = 0; a < 4; a++) {
    for (unsigned b = 0; b < 4; b++) {
      const auto [newA, newB] = imageOf(a, b, cx.onControl, cx.onTarget);
      price += tally[4 * a + b] * ((newA != 0) + (newB != 0) - (a != 0) - (b != 0));
    }
  }
  return price;
}

void Reducer::lighten(std::span<const uint32_t> candidates, uint64_t kept) {
  std::optional<GeneralCx> best;
  double least = 0;
  auto consider = [&](const Pauli& string, size_t a, size_t b) {
    const Tally tally = tallyOf(a, b);
    Tally swapped;
    for (size_t i = 0; i < tally.size(); i++) swapped[i % 4 * 4 + i / 4] = tally[i];
    for (Letter onA : {kX, kZ, kY}) {
      for (Letter onB : {kX, kZ, kY}) {
        if (clash(held[a], onA) || clash(held[b], onB)) continue;
        const auto [newA, newB] = imageOf(string.letterOn(a), string.letterOn(b), onA, onB);
        if ((newA && newB) || hasBit(kept, newA ? b : a)) continue;
        for (bool isSwapped : {false, true}) {
          const GeneralCx cx = isSwapped ? GeneralCx{b, a, onB, onA} : GeneralCx{a, b, onA, onB};
          const double price = priceOf(cx, isSwapped ? swapped : tally) + kNoise * random_.unit();
          if (best && price >= least) continue;
          best = cx;
          least = price;
        }
      }
    }
  };
  for (uint32_t row : candidates) {
    const Pauli& string = rows[row].string;
    forBits(string.support(),
            [&](size_t a) { forBits(string.support() & (bitOf(a) - 1), [&](size_t b) { consider(string, a, b); }); });
  }
  apply(best.value());
}

void Reducer::include(uint32_t row, size_t wire) {
  const Pauli& string = rows[row].string;
  if (string.letterOn(wire)) return;
  const auto other = size_t(std::countr_zero(string.support()));
  apply(string.letterOn(other) == kZ ? GeneralCx{wire, other, kZ, kX} : GeneralCx{other, wire, kZ, kX});
}

}  // namespace kernels::tcount
