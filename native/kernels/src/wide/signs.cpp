#include "wide/signs.hpp"

#include <numbers>
#include <tuple>

#include "tcount/amplitude.hpp"
#include "wide/tableau.hpp"

namespace kernels::wide {
namespace {

using tcount::Pauli;

enum class Change { kInvertS, kAddZ, kAddX };

struct Place {
  Change change;
  size_t before;  // a step's number
  int32_t wire;
  int32_t cost;
  Sources flips;  // the strings whose signs it changes
};

Step inverseOf(Step step) {
  if (step.label == kS || step.label == kSdg) step.label = step.label == kS ? kSdg : kS;
  return step;
}

Sources wrongSigns(std::span<const Step> wanted, std::span<const Step> found, size_t width) {
  auto differs = [&](const Pauli& string) {
    Pauli first = string, second = string;
    for (const Step& step : wanted) first.pass(step);
    for (const Step& step : found) second.pass(step);
    return first.quarters != second.quarters;
  };
  Sources wrong;
  for (size_t wire = 0; wire < width; wire++) {
    if (differs(Pauli::xOn(wire))) wrong.fromX |= bitOf(wire);
    if (differs(Pauli::zOn(wire))) wrong.fromZ |= bitOf(wire);
  }
  return wrong;
}

// The cheapest first. The cost is the longest path through the added gates.
std::vector<Place> listPlaces(const Steps& steps, const Site& site) {
  Times tails = site.tails, times = site.arrivals;
  std::vector<int32_t> stepTails(steps.size());
  for (size_t i = steps.size(); i-- > 0;) stepTails[i] = occupy(tails, steps[i].inlineWires(), 1) + 1;
  Tableau tableau(site.width(), {});
  std::vector<Place> places;
  auto addGap = [&](size_t before, int32_t wire, int32_t tail) {
    places.push_back({Change::kAddZ, before, wire, times[wire] + 2 + tail, tableau.rows[wire].x});
    places.push_back({Change::kAddX, before, wire, times[wire] + 4 + tail, tableau.rows[wire].z});
  };
  for (size_t i = 0; i < steps.size(); i++) {
    const int32_t first = steps[i].wires[0];
    for (int32_t wire : steps[i].inlineWires()) addGap(i, wire, stepTails[i]);
    if (steps[i].label == kS) places.push_back({Change::kInvertS, i, first, 0, tableau.rows[first].x});
    tableau.apply(steps[i]);
    occupy(times, steps[i].inlineWires(), 1);
  }
  for (size_t wire = 0; wire < site.width(); wire++) addGap(steps.size(), int32_t(wire), site.tails[wire]);
  std::ranges::stable_sort(places, {}, &Place::cost);
  return places;
}

// Places whose flips add up to the wrong signs, from as short a start of the list as can be.
std::vector<Place> choose(const std::vector<Place>& places, const Sources& wrong) {
  struct Sum {
    Sources flips;
    std::array<bool, 128> members = {};  // by place among the independent ones
  };
  std::vector<Sum> basis;
  std::vector<Place> independent, chosen;
  auto reduced = [&](const Sources& flips) {
    Sum sum{flips};
    for (const Sum& other : basis) {
      const Sources next = sum.flips ^ other.flips;
      if (std::tie(next.fromX, next.fromZ) > std::tie(sum.flips.fromX, sum.flips.fromZ)) continue;
      sum.flips = next;
      for (size_t i = 0; i < basis.size(); i++) sum.members[i] ^= other.members[i];
    }
    return sum;
  };
  for (const Place& place : places) {
    if (reduced(wrong).flips == Sources()) break;
    Sum sum = reduced(place.flips);
    if (sum.flips == Sources()) continue;
    sum.members[basis.size()] = true;
    basis.push_back(sum);
    independent.push_back(place);
  }
  const Sum solution = reduced(wrong);
  for (size_t i = 0; i < independent.size(); i++) {
    if (solution.members[i]) chosen.push_back(independent[i]);
  }
  return chosen;
}

}  // namespace

Word withSignsOf(std::span<const Step> wanted, const Steps& found, const Site& site) {
  std::vector<Place> chosen = choose(listPlaces(found, site), wrongSigns(wanted, found, site.width()));
  // From the last, so that the numbers stay true.
  std::ranges::stable_sort(chosen, [](const Place& a, const Place& b) { return a.before > b.before; });
  Steps steps = found;
  for (const Place& place : chosen) {
    if (place.change == Change::kInvertS) steps[place.before].label = kSdg;
  }
  for (const Place& place : chosen) {
    const auto at = steps.begin() + ptrdiff_t(place.before);
    const Step s = stepOn(kS, place.wire), h = stepOn(kH, place.wire);
    if (place.change == Change::kAddZ) steps.insert(at, {s, s});
    if (place.change == Change::kAddX) steps.insert(at, {h, s, s, h});
  }
  tcount::Amplitude amplitude(site.width());
  for (const Step& step : wanted) amplitude.apply(step);
  for (size_t i = steps.size(); i-- > 0;) amplitude.apply(inverseOf(steps[i]));
  return {steps, amplitude.eighths() * std::numbers::pi / 4};
}

}  // namespace kernels::wide
