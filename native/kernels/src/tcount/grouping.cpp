#include "tcount/grouping.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>
#include <unordered_set>

#include "tcount/span.hpp"
#include "tcount/todd.hpp"

namespace kernels::tcount {
namespace {

// The search ends once so many random orders in a row have gained nothing.
constexpr int kFruitlessOrders = 3;
constexpr double kWorkPerPair = 0.02;  // for testing whether two rotations commute

// How often each parity's rotation is taken; -1 is its inverse.
using Turns = std::map<uint64_t, int>;

struct Group {
  std::vector<uint32_t> members;
  Span span;
  Turns turns;
  double rank = 0;
};

Group groupOf(const std::vector<uint32_t>& front, std::span<const Pauli> rotations, Span span = {}) {
  Group group;
  group.span = std::move(span);
  for (uint32_t member : front) {
    const Pauli& rotation = rotations[member];
    auto parity = group.span.coordinatesOf(rotation);
    if (group.members.size() == kMaxColumns || (!parity && group.span.generators.size() == kMaxVariables)) continue;
    if (!parity) {
      parity = bitOf(group.span.generators.size());
      group.span.add(rotation);
    }
    group.members.push_back(member);
    group.turns[*parity] += group.span.productOf(*parity).quarters == rotation.quarters ? 1 : -1;
  }
  return group;
}

std::vector<uint64_t> oddParitiesOf(const Turns& turns) {
  std::vector<uint64_t> parities;
  for (const auto& [parity, count] : turns) {
    if (count % 2) parities.push_back(parity);
  }
  return parities;
}

// Takes away only what blocks the next rotation, so that each front is as large as it can be.
std::vector<std::vector<uint32_t>> frontsOf(const std::vector<std::vector<uint32_t>>& blockers, Random& random) {
  enum class State { kBlocked, kInFront, kGone };
  std::vector<State> states(blockers.size(), State::kBlocked);
  std::vector<std::vector<uint32_t>> fronts;
  for (;;) {
    std::vector<uint32_t> front, next;
    for (uint32_t i = 0; i < blockers.size(); i++) {
      if (states[i] == State::kBlocked) {
        State least = State::kGone;
        for (auto blocker = blockers[i].rbegin(); blocker != blockers[i].rend() && least != State::kBlocked;
             ++blocker) {
          least = std::min(least, states[*blocker]);
        }
        if (least == State::kGone) states[i] = State::kInFront;
        if (least == State::kInFront) next.push_back(i);
      }
      if (states[i] == State::kInFront) front.push_back(i);
    }
    fronts.push_back(std::move(front));
    if (next.empty()) return fronts;
    for (uint32_t blocker : blockers[next[random.below(next.size())]]) states[blocker] = State::kGone;
  }
}

// The quarter turns that make up a difference which is a Clifford. As a polynomial it has even linear terms, and
// products of two variables times four, and 4·a·b = 2·a + 2·b - 2·(a ⊕ b).
Turns asQuarterTurns(const Turns& difference, size_t variables) {
  std::vector<int> counts(entryOf(variables, 0));
  for (const auto& [parity, turns] : difference) {
    forBits(parity,
            [&](size_t a) { forBits(parity & (2 * bitOf(a) - 1), [&](size_t b) { counts[entryOf(a, b)] += turns; }); });
  }
  Turns quarters;
  for (size_t a = 0; a < variables; a++) {
    quarters[bitOf(a)] += counts[entryOf(a, a)] / 2;
    for (size_t b = 0; b < a; b++) {
      if (counts[entryOf(a, b)] % 4 == 0) continue;
      quarters[bitOf(a)]++;
      quarters[bitOf(b)]++;
      quarters[bitOf(a) | bitOf(b)]--;
    }
  }
  return quarters;
}

// The Clifford that is left over costs gates, and the choice between T and T† changes it by the parity's square.
Turns withBestSigns(const std::vector<uint64_t>& parities, const Group& group) {
  Turns plain, difference = group.turns;
  for (uint64_t parity : parities) {
    const auto old = group.turns.find(parity);
    plain[parity] = old != group.turns.end() && old->second < 0 ? -1 : 1;
    difference[parity] -= plain[parity];
  }
  Square leftOver;
  for (const auto& [parity, quarters] : asQuarterTurns(difference, group.span.generators.size())) {
    if (quarters % 2) leftOver ^= squareOf(parity);
  }
  const Split split = Squares(parities).split(leftOver);
  if (split.rest.count() >= leftOver.count()) return plain;
  for (size_t column = 0; column < parities.size(); column++) {
    if (split.columns[column]) plain[parities[column]] *= -1;
  }
  return plain;
}

void replace(RotationList& list, const Group& group, const std::vector<uint64_t>& parities,
             const std::vector<std::vector<uint32_t>>& blockers) {
  enum class Place { kBefore, kInside, kAfter };
  std::vector<Place> places(list.rotations.size(), Place::kBefore);
  for (uint32_t member : group.members) places[member] = Place::kInside;
  std::vector<Pauli> rotations, later;
  for (size_t i = 0; i < places.size(); i++) {
    if (places[i] == Place::kInside) continue;
    if (std::ranges::any_of(blockers[i], [&](uint32_t each) { return places[each] != Place::kBefore; }))
      places[i] = Place::kAfter;
    (places[i] == Place::kBefore ? rotations : later).push_back(list.rotations[i]);
  }

  // A rotation is e^(-iπ/8) times an eighth of a turn on its parity.
  Turns difference = group.turns;
  for (const auto& [parity, sign] : withBestSigns(parities, group)) {
    rotations.push_back(group.span.productOf(parity).timesI(1 - sign));
    difference[parity] -= sign;
  }
  for (const auto& [parity, turns] : difference) list.sixteenths -= turns;
  for (const auto& [parity, quarters] : asQuarterTurns(difference, group.span.generators.size())) {
    const Pauli axis = group.span.productOf(parity);
    for (int left = quarters & 3; left > 0; left--) {
      list.sixteenths += 2;
      list.quarterTurns.push_back(axis);
      for (Pauli& rotation : later) rotation.conjugateByInverseTurn(axis);
    }
  }
  rotations.insert(rotations.end(), later.begin(), later.end());
  list.rotations = std::move(rotations);
}

// The same for the same table, whichever Cliffords have passed it.
uint64_t nameOf(const Group& group) {
  uint64_t name = 0;
  for (const auto& [parity, turns] : group.turns) name += scramble(parity ^ uint64_t(turns % 2 == 0) << 63);
  return name;
}

// The largest of one fixed order's groups that is a product of CCZ gates. It has no members if there is none.
Group cubicGroupOf(std::span<const Pauli> rotations, const std::vector<std::vector<uint32_t>>& blockers) {
  Random random(0);
  Group largest;
  for (const auto& front : frontsOf(blockers, random)) {
    if (front.size() <= largest.members.size()) continue;
    Group group = groupOf(front, rotations);
    if (group.members.size() > largest.members.size() && isCubic(oddParitiesOf(group.turns)))
      largest = std::move(group);
  }
  // The generators as they came would mix the circuit's registers, and hide that a form is trilinear.
  return groupOf(largest.members, rotations, largest.span.inEchelonForm());
}

}  // namespace

std::vector<Ccz> cubicFormOf(const RotationList& list) {
  return monomialsOf(oddParitiesOf(cubicGroupOf(list.rotations, blockersOf(list.rotations)).turns));
}

void rewriteCubicForm(RotationList& list, std::span<const Ccz> terms) {
  const auto blockers = blockersOf(list.rotations);
  const Group group = cubicGroupOf(list.rotations, blockers);
  const auto parities = paritiesOf(terms);
  const bool isInSpan = parities.empty() || size_t(std::bit_width(parities.back())) <= group.span.generators.size();
  if (!isInSpan || monomialsOf(parities) != monomialsOf(oddParitiesOf(group.turns))) {
    throw std::invalid_argument("the CCZ gates do not make the list's cubic form");
  }
  if (parities.size() <= kMaxColumns) replace(list, group, parities, blockers);
}

double shortenRotations(RotationList& list, double noise, Random& random, double work, Stop& stop) {
  std::unordered_set<uint64_t> tried;
  for (int fruitless = 0; fruitless < kFruitlessOrders && work > 0 && !stop.isDue(); fruitless++) {
    const auto blockers = blockersOf(list.rotations);
    work -= kWorkPerPair * double(blockers.size() * blockers.size());
    std::vector<Group> groups;
    for (const auto& front : frontsOf(blockers, random)) {
      Group group = groupOf(front, list.rotations);
      work -= double(front.size());
      // The more columns a table has beyond its variables, the more there is to gain.
      group.rank = double(group.members.size() - group.span.generators.size()) * (1 + 0.1 * noise * random.unit());
      if (group.rank > 0) groups.push_back(std::move(group));
    }
    std::ranges::stable_sort(groups, std::greater(), &Group::rank);
    for (const Group& group : groups) {
      if (work <= 0 || stop.isDue()) return work;
      if (!tried.insert(nameOf(group)).second) continue;
      const auto parities =
          shortenTable(oddParitiesOf(group.turns), group.span.generators.size(), noise, random, work, stop);
      if (parities.size() == group.members.size()) continue;
      replace(list, group, parities, blockers);
      fruitless = -1;
      break;
    }
  }
  return work;
}

}  // namespace kernels::tcount
