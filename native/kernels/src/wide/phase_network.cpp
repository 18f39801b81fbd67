#include "wide/phase_network.hpp"

#include <map>
#include <optional>

#include "circuit/phase_gates.hpp"
#include "wide/beam.hpp"

namespace kernels::wide {
namespace {

// What one layer of waiting costs, beside the 1260 that a term gains by coming onto one wire.
constexpr std::array<int64_t, 4> kTimeWeights = {100, 400, 1500, 6000};

int64_t worthOf(int weight) { return 2520 / weight; }

// The parity that is the same value in terms of the wires after the CX.
WireSet afterCx(WireSet parity, size_t control, size_t target) {
  return parity ^ (WireSet(hasBit(parity, target)) << control);
}

struct Network {
  Network(std::vector<Term> terms, const Context& context)
      : terms(std::move(terms)), context(context), times(context.arrivals) {}

  void build(int64_t timeWeight, Stop& stop) {
    for (placeTerms(); !terms.empty(); placeTerms()) {
      stop.check();
      if (const auto cx = bestCx(timeWeight)) {
        add(*cx);
        continue;
      }
      // No single CX gains, so the lightest term is forced.
      const WireSet parity =
          std::ranges::min(terms, {}, [](const Term& term) { return std::popcount(term.parity); }).parity;
      const auto root = size_t(std::countr_zero(parity));
      const Gates gathering = context.gather(parity, false, root, context.all(), times);
      for (const Gate& gate : gathering) add(gate);
    }
  }

  std::optional<Gate> bestCx(int64_t timeWeight) const {
    // A CX adds its control to each term that has its target, or takes it out of those that have both.
    const size_t width = context.width();
    std::vector<int64_t> byTarget(width), byPair(width * width);
    for (const Term& term : terms) {
      const int weight = std::popcount(term.parity);
      const int64_t heavier = worthOf(weight + 1) - worthOf(weight), lighter = worthOf(weight - 1) - worthOf(weight);
      forBits(term.parity, [&](size_t target) {
        byTarget[target] += heavier;
        forBits(term.parity, [&](size_t control) { byPair[control * width + target] += lighter - heavier; });
      });
    }
    std::optional<Gate> best;
    int64_t bestScore = INT64_MIN;
    for (size_t control = 0; control < context.width(); control++) {
      forBits(context.targets[control], [&](size_t target) {
        const int64_t gain = byTarget[target] + byPair[control * width + target];
        const int64_t score = gain - timeWeight * std::max(times[control], times[target]);
        if (gain <= 0 || score <= bestScore) return;
        best = gateOn(kCx, int32_t(control), int32_t(target));
        bestScore = score;
      });
    }
    return best;
  }

  void add(const Gate& gate) {
    gates.push_back(gate);
    occupy(times, gate.inlineWires(), 1);
    if (isPhaseGate(gate.label)) return;
    linear.push_back(gate);
    if (gate.label == kH) isTurned ^= bitOf(gate.wires[0]);
    if (gate.label != kCx) return;
    auto control = size_t(gate.wires[0]), target = size_t(gate.wires[1]);
    if (isTurned) std::swap(control, target);
    for (Term& term : terms) term.parity = afterCx(term.parity, control, target);
  }

  void placeTerms() {
    auto isOnAWire = [](const Term& term) { return std::has_single_bit(term.parity); };
    for (const Term& term : terms) {
      if (!isOnAWire(term)) continue;
      for (Label label : gatesFor(term.eighths)) add(gateOn(label, std::countr_zero(term.parity)));
    }
    std::erase_if(terms, isOnAWire);
  }

  std::vector<Term> terms;
  const Context& context;
  Times times;
  Gates gates, linear;
  WireSet isTurned = 0;  // between the H gates that reverse a CX
};

}  // namespace

std::vector<Term> termsOf(std::span<const Gate> gates, size_t width) {
  std::vector<WireSet> values;
  for (size_t wire = 0; wire < width; wire++) values.push_back(bitOf(wire));
  std::map<WireSet, int> angles;
  for (const Gate& gate : gates) {
    if (gate.label == kCx) {
      values[gate.wires[1]] ^= values[gate.wires[0]];
    } else {
      angles[values[gate.wires[0]]] += eighthsOf(gate.label);
    }
  }
  std::vector<Term> terms;
  for (const auto& [parity, eighths] : angles) {
    if (eighths & 7) terms.push_back({parity, eighths & 7});
  }
  return terms;
}

// The linear rest has only CX gates, some of them reversed by H gates, so it has no signs to mend.
Gates rebuildPhases(std::span<const Gate> gates, const Context& context, double work, Stop& stop) {
  const std::vector<Term> terms = termsOf(gates, context.width());
  std::optional<Network> best;
  for (int64_t timeWeight : kTimeWeights) {
    Network network(terms, context);
    network.build(timeWeight, stop);
    if (!best || context.depthWith(network.gates) < context.depthWith(best->gates)) best.emplace(std::move(network));
  }
  if (context.depthWith(best->gates) >= context.depthWith(gates)) return {gates.begin(), gates.end()};
  Gates rest(best->linear.rbegin(), best->linear.rend());
  std::ranges::copy_if(gates, std::back_inserter(rest), [](const Gate& gate) { return gate.label == kCx; });
  Context later = context;
  later.arrivals = best->times;
  const Gates ending = synthesise(Tableau(context.width(), rest), later, work, stop);
  best->gates.insert(best->gates.end(), ending.begin(), ending.end());
  return best->gates;
}

}  // namespace kernels::wide
