// The lattice search, for qiskit_quokka/kernels/lattice.py.
#include <optional>

#include "entry/call.hpp"
#include "lattice/spelling.hpp"

namespace kernels {

QUOKKA_TYPE_NAME("float64[4]", lattice::Quaternion);
QUOKKA_TYPE_NAME("int32[24]", lattice::Speller::Costs);

namespace {

using namespace lattice;

// After so many unitaries, a cheapest one ends the listing: the rest could only break ties.
constexpr int64_t kEnoughForTies = 64;

struct Spelled {
  NormalForm form;
  Spelling spelling;
};

void give(Call& call, const Spelled& spelled) {
  call.give(spelled.form.axes);
  call.give(spelled.spelling.frames);
  call.giveInteger(spelled.spelling.cost);
  call.giveReal(spelled.form.distance);
}

Speller takeSpeller(Call& call) {
  return {call.take<Quaternion>(), call.take<Speller::Costs>(), call.take<Speller::Costs>()};
}

}  // namespace

// Gives the frames of a normal form's cheapest word.
QUOKKA_EXPORT void quokka_spell(Call& call) {
  const Speller speller = takeSpeller(call);
  const auto axes = call.take<int32_t>();
  const NormalForm form{.axes = {axes.begin(), axes.end()}, .clifford = call.takeOne<Quaternion>(), .distance = 0};
  call.give(speller.spell(form).frames);
}

// Goes up the T-counts until one has a unitary near the target, or a limit ends the search. Gives that T-count, whether
// nothing cheaper was missed there, whether there is a unitary, and then the cheapest and the nearest.
QUOKKA_EXPORT void quokka_first_near_level(Call& call) {
  const Speller speller = takeSpeller(call);
  const auto leastCosts = call.take<int32_t>();  // by T-count, up to the last that is searched
  const Quaternion target = call.takeOne<Quaternion>();
  const double distance = call.takeReal(), workPerLevel = call.takeReal();
  const int64_t mostUnitaries = call.takeInteger();
  auto tCount = int(call.takeInteger());

  Cap cap(target, distance);
  std::optional<Spelled> cheapest, nearest;
  bool isSettled = true;
  for (; tCount < int(leastCosts.size()); tCount++) {
    int64_t count = 0;
    auto consider = [&](const NormalForm& form) {
      const Spelled spelled{form, speller.spell(form)};
      auto rankOf = [](const Spelled& each) { return std::pair(each.spelling.cost, each.form.distance); };
      if (!cheapest || rankOf(spelled) < rankOf(*cheapest)) cheapest = spelled;
      if (!nearest || form.distance < nearest->form.distance) nearest = spelled;
      count++;
      return count < mostUnitaries && (count < kEnoughForTies || cheapest->spelling.cost > leastCosts[tCount]);
    };
    double work = workPerLevel;
    try {
      isSettled = forNearUnitaries(cap, distance, tCount, work, call.stop, consider) == Listing::kComplete;
    } catch (const Stopped&) {
      isSettled = false;
    }
    if (cheapest || !isSettled) break;
  }
  call.giveInteger(tCount);
  call.giveFlag(isSettled || (cheapest && cheapest->spelling.cost == leastCosts[tCount]));
  call.giveFlag(cheapest.has_value());
  if (!cheapest) return;
  give(call, *cheapest);
  give(call, *nearest);
}

}  // namespace kernels
