#include "wide/signs.hpp"

#include <numbers>
#include <tuple>

#include "pauli/tableau.hpp"
#include "tcount/amplitude.hpp"

namespace kernels::wide {
namespace {

enum class Change { kInvertS, kAddZ, kAddX };

struct Place {
  Change change;
  size_t before;  // a gate's number
  int32_t wire;
  int32_t cost;
  Pauli string;  // what the change amounts to at the start of the circuit
};

// The string at the start that the found gates lack. It anticommutes with the generators whose images differ in sign.
Pauli missingString(std::span<const Gate> wanted, std::span<const Gate> found, size_t width) {
  auto differs = [&](const Pauli& string) {
    Pauli first = string, second = string;
    for (const Gate& gate : wanted) first.conjugateBy(gate);
    for (const Gate& gate : found) second.conjugateBy(gate);
    return first.quarters != second.quarters;
  };
  Pauli missing;
  for (size_t wire = 0; wire < width; wire++) {
    if (differs(Pauli::xOn(wire))) missing.z |= bitOf(wire);
    if (differs(Pauli::zOn(wire))) missing.x |= bitOf(wire);
  }
  return missing;
}

// The cheapest first. The cost is the longest path through the added gates.
std::vector<Place> listPlaces(const Gates& gates, const Context& context) {
  Times tails = context.tails, times = context.arrivals;
  std::vector<int32_t> gateTails(gates.size());
  for (size_t i = gates.size(); i-- > 0;) gateTails[i] = occupy(tails, gates[i].inlineWires(), 1) + 1;
  Tableau tableau(context.width());
  std::vector<Place> places;
  auto addGap = [&](size_t before, int32_t wire, int32_t tail) {
    places.push_back({Change::kAddZ, before, wire, times[wire] + 2 + tail, tableau.rows[wire].z});
    places.push_back({Change::kAddX, before, wire, times[wire] + 4 + tail, tableau.rows[wire].x});
  };
  for (size_t i = 0; i < gates.size(); i++) {
    const int32_t first = gates[i].wires[0];
    for (int32_t wire : gates[i].inlineWires()) addGap(i, wire, gateTails[i]);
    if (gates[i].label == kS) places.push_back({Change::kInvertS, i, first, 0, tableau.rows[first].z});
    tableau.append(gates[i]);
    occupy(times, gates[i].inlineWires(), 1);
  }
  for (size_t wire = 0; wire < context.width(); wire++) addGap(gates.size(), int32_t(wire), context.tails[wire]);
  std::ranges::stable_sort(places, {}, &Place::cost);
  return places;
}

// Places whose strings multiply to the missing one, from as short a start of the list as can be.
std::vector<Place> choose(const std::vector<Place>& places, const Pauli& missing) {
  struct Sum {
    Pauli string;
    std::array<bool, 128> members = {};  // by place among the independent ones
  };
  std::vector<Sum> basis;
  std::vector<Place> independent, chosen;
  auto reduced = [&](const Pauli& string) {
    Sum sum{string};
    for (const Sum& other : basis) {
      const Pauli next = sum.string * other.string;
      if (std::tie(next.z, next.x) > std::tie(sum.string.z, sum.string.x)) continue;
      sum.string = next;
      for (size_t i = 0; i < basis.size(); i++) sum.members[i] ^= other.members[i];
    }
    return sum;
  };
  for (const Place& place : places) {
    if (reduced(missing).string.support() == 0) break;
    Sum sum = reduced(place.string);
    if (sum.string.support() == 0) continue;
    sum.members[basis.size()] = true;
    basis.push_back(sum);
    independent.push_back(place);
  }
  const Sum solution = reduced(missing);
  for (size_t i = 0; i < independent.size(); i++) {
    if (solution.members[i]) chosen.push_back(independent[i]);
  }
  return chosen;
}

}  // namespace

Circuit withSignsOf(std::span<const Gate> wanted, const Gates& found, const Context& context) {
  std::vector<Place> chosen = choose(listPlaces(found, context), missingString(wanted, found, context.width()));
  // From the last, so that the numbers stay true.
  std::ranges::stable_sort(chosen, [](const Place& a, const Place& b) { return a.before > b.before; });
  Gates gates = found;
  for (const Place& place : chosen) {
    if (place.change == Change::kInvertS) gates[place.before].label = kSdg;
  }
  for (const Place& place : chosen) {
    const auto at = gates.begin() + ptrdiff_t(place.before);
    const Gate s = gateOn(kS, place.wire), h = gateOn(kH, place.wire);
    if (place.change == Change::kAddZ) gates.insert(at, {s, s});
    if (place.change == Change::kAddX) gates.insert(at, {h, s, s, h});
  }
  tcount::Amplitude amplitude(context.width());
  for (const Gate& gate : wanted) amplitude.apply(gate);
  for (size_t i = gates.size(); i-- > 0;) amplitude.apply(gates[i].cliffordInverse());
  return {gates, amplitude.eighths() * std::numbers::pi / 4};
}

}  // namespace kernels::wide
