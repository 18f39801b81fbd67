#include "wide/phase_network.hpp"

#include <map>
#include <optional>

#include "wide/beam.hpp"
#include "words/phase_gates.hpp"

namespace kernels::wide {
namespace {

// What one layer of waiting costs, beside the 1260 that a term gains by coming onto one wire.
constexpr std::array<int64_t, 4> kHastes = {100, 400, 1500, 6000};

int64_t worthOf(int weight) { return 2520 / weight; }

// The parity that is the same value in terms of the wires after the CX.
WireSet afterCx(WireSet parity, size_t control, size_t target) { return parity ^ (parity >> target & 1) << control; }

struct Network {
  Network(std::vector<Term> terms, const Site& site) : terms(std::move(terms)), site(site), times(site.arrivals) {}

  void build(int64_t haste, Stop& stop) {
    for (placeTerms(); !terms.empty(); placeTerms()) {
      stop.check();
      if (const auto cx = bestCx(haste)) {
        add(*cx);
        continue;
      }
      // No single CX gains, so the lightest term is forced.
      const WireSet parity =
          std::ranges::min(terms, {}, [](const Term& term) { return std::popcount(term.parity); }).parity;
      const auto root = size_t(std::countr_zero(parity));
      const Steps gathering = site.gather(parity, false, root, site.all(), times);
      for (const Step& step : gathering) add(step);
    }
  }

  std::optional<Step> bestCx(int64_t haste) const {
    // A CX adds its control to each term that has its target, or takes it out of those that have both.
    const size_t width = site.width();
    std::vector<int64_t> byTarget(width), byPair(width * width);
    for (const Term& term : terms) {
      const int weight = std::popcount(term.parity);
      const int64_t heavier = worthOf(weight + 1) - worthOf(weight), lighter = worthOf(weight - 1) - worthOf(weight);
      forBits(term.parity, [&](size_t target) {
        byTarget[target] += heavier;
        forBits(term.parity, [&](size_t control) { byPair[control * width + target] += lighter - heavier; });
      });
    }
    std::optional<Step> best;
    int64_t bestScore = INT64_MIN;
    for (size_t control = 0; control < site.width(); control++) {
      forBits(site.targets[control], [&](size_t target) {
        const int64_t gain = byTarget[target] + byPair[control * width + target];
        const int64_t score = gain - haste * std::max(times[control], times[target]);
        if (gain <= 0 || score <= bestScore) return;
        best = stepOn(kCx, int32_t(control), int32_t(target));
        bestScore = score;
      });
    }
    return best;
  }

  void add(const Step& step) {
    steps.push_back(step);
    occupy(times, step.inlineWires(), 1);
    if (isPhaseGate(step.label)) return;
    linear.push_back(step);
    if (step.label == kH) isTurned ^= bitOf(step.wires[0]);
    if (step.label != kCx) return;
    auto control = size_t(step.wires[0]), target = size_t(step.wires[1]);
    if (isTurned) std::swap(control, target);
    for (Term& term : terms) term.parity = afterCx(term.parity, control, target);
  }

  void placeTerms() {
    auto isOnAWire = [](const Term& term) { return std::has_single_bit(term.parity); };
    for (const Term& term : terms) {
      if (!isOnAWire(term)) continue;
      for (Label gate : gatesFor(term.eighths)) add(stepOn(gate, std::countr_zero(term.parity)));
    }
    std::erase_if(terms, isOnAWire);
  }

  std::vector<Term> terms;
  const Site& site;
  Times times;
  Steps steps, linear;
  WireSet isTurned = 0;  // between the H gates that reverse a CX
};

}  // namespace

std::vector<Term> termsOf(std::span<const Step> steps, size_t width) {
  std::vector<WireSet> values;
  for (size_t wire = 0; wire < width; wire++) values.push_back(bitOf(wire));
  std::map<WireSet, int> angles;
  for (const Step& step : steps) {
    if (step.label == kCx) {
      values[step.wires[1]] ^= values[step.wires[0]];
    } else {
      angles[values[step.wires[0]]] += eighthsOf(step.label);
    }
  }
  std::vector<Term> terms;
  for (const auto& [parity, eighths] : angles) {
    if (eighths & 7) terms.push_back({parity, eighths & 7});
  }
  return terms;
}

// The linear rest has only CX gates, some of them reversed by H gates, so it has no signs to mend.
Steps rebuildPhases(std::span<const Step> steps, const Site& site, double work, Stop& stop) {
  const std::vector<Term> terms = termsOf(steps, site.width());
  std::optional<Network> best;
  for (int64_t haste : kHastes) {
    Network network(terms, site);
    network.build(haste, stop);
    if (!best || site.depthWith(network.steps) < site.depthWith(best->steps)) best.emplace(std::move(network));
  }
  if (site.depthWith(best->steps) >= site.depthWith(steps)) return {steps.begin(), steps.end()};
  Steps rest(best->linear.rbegin(), best->linear.rend());
  std::ranges::copy_if(steps, std::back_inserter(rest), [](const Step& step) { return step.label == kCx; });
  Site later = site;
  later.arrivals = best->times;
  const Steps ending = synthesise(Tableau(site.width(), rest), later, work, stop);
  best->steps.insert(best->steps.end(), ending.begin(), ending.end());
  return best->steps;
}

}  // namespace kernels::wide
