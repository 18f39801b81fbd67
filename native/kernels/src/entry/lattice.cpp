// The lattice search, for qiskit_quokka/kernels/lattice.py.
#include <optional>

#include "entry/call.hpp"
#include "lattice/frame_path.hpp"

namespace kernels {

QUOKKA_TYPE_NAME("float64[4]", lattice::Quaternion);
QUOKKA_TYPE_NAME("int32[24]", lattice::FrameCosts::Costs);

namespace {

using namespace lattice;

// After so many unitaries, a cheapest one ends the listing: the rest could only break ties.
constexpr int64_t kEnoughForTies = 64;

struct Candidate {
  NormalForm form;
  FramePath path;
};

void give(Call& call, const Candidate& candidate) {
  call.give(candidate.form.axes);
  call.give(candidate.path.frames);
  call.giveInteger(candidate.path.cost);
  call.giveReal(candidate.form.distance);
}

FrameCosts takeFrameCosts(Call& call) {
  return {call.take<Quaternion>(), call.take<FrameCosts::Costs>(), call.take<FrameCosts::Costs>()};
}

}  // namespace

// Gives the frames of a normal form's cheapest circuit.
QUOKKA_EXPORT void quokka_cheapest_frames(Call& call) {
  const FrameCosts costs = takeFrameCosts(call);
  const auto axes = call.take<int32_t>();
  const NormalForm form{.axes = {axes.begin(), axes.end()}, .clifford = call.takeOne<Quaternion>(), .distance = 0};
  call.give(costs.cheapestPath(form).frames);
}

// Goes up the T-counts until one has a unitary near the target, or a limit ends the search. Gives that T-count, whether
// nothing cheaper was missed there, whether there is a unitary, and then the cheapest and the nearest.
QUOKKA_EXPORT void quokka_first_near_level(Call& call) {
  const FrameCosts costs = takeFrameCosts(call);
  const auto leastCosts = call.take<int32_t>();  // by T-count, up to the last that is searched
  const Quaternion target = call.takeOne<Quaternion>();
  const double distance = call.takeReal(), workPerLevel = call.takeReal();
  const int64_t mostUnitaries = call.takeInteger();
  auto tCount = int(call.takeInteger());

  Cap cap(target, distance);
  std::optional<Candidate> cheapest, nearest;
  bool isSettled = true;
  for (; tCount < int(leastCosts.size()); tCount++) {
    int64_t count = 0;
    auto consider = [&](const NormalForm& form) {
      const Candidate candidate{form, costs.cheapestPath(form)};
      auto rankOf = [](const Candidate& each) { return std::pair(each.path.cost, each.form.distance); };
      if (!cheapest || rankOf(candidate) < rankOf(*cheapest)) cheapest = candidate;
      if (!nearest || form.distance < nearest->form.distance) nearest = candidate;
      count++;
      return count < mostUnitaries && (count < kEnoughForTies || cheapest->path.cost > leastCosts[tCount]);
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
  call.giveFlag(isSettled || (cheapest && cheapest->path.cost == leastCosts[tCount]));
  call.giveFlag(cheapest.has_value());
  if (!cheapest) return;
  give(call, *cheapest);
  give(call, *nearest);
}

}  // namespace kernels
