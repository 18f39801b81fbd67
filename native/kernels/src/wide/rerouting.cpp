#include "wide/rerouting.hpp"

#include <tuple>
#include <unordered_map>
#include <unordered_set>

#include "support/hash.hpp"
#include "wide/events.hpp"

namespace kernels::wide {
namespace {

// A state has a slot for each output, and then for each of the next events. More slots gain nothing.
constexpr size_t kSlots = 44;
using SlotSet = uint64_t;

// The prices and weights were fitted by a random search, on small arithmetic circuits routed on lines and grids.

// What a slot costs for being there, and for each CX that its strings have yet to go.
struct Price {
  int32_t base, perCx;
};
constexpr Price kPhasePrice = {11, 20}, kHadamardPrice = {15, 14}, kOutputPrice = {0, 12};
// A weight falls by a quarter for each layer by which its tail is shorter than that of the most urgent event.
constexpr double kFullWeight = 1024, kDecay = 0.75;
// Without a floor the wires drift so far from their outputs that the way back costs all that was gained.
constexpr int32_t kLeastOutputWeight = 225;
// Keeps idle wires from making gates for next to nothing. A state pays half as much in each later layer.
constexpr int32_t kCxPenalty = 512;
// The beam would fill with states that differ only where nothing is urgent, so few may agree on the leading events.
constexpr size_t kLeadingEvents = 4, kMostAlike = 2;

constexpr int32_t kNone = -1;

int32_t weightAt(int32_t layersBehind) {
  constexpr int32_t kMostAhead = 8;  // keeps the scores within 32 bits
  double weight = kFullWeight;
  for (int32_t layer = 0; layer < layersBehind && weight >= 1; layer++) weight *= kDecay;
  for (int32_t layer = 0; layer < std::min(-layersBehind, kMostAhead); layer++) weight /= kDecay;
  return std::max(1, int32_t(weight));
}

// What all states know of a slot.
struct Slot {
  int32_t costOf(Strings strings) const {
    return weight * (price.base + price.perCx * (zDistances[strings.z] + xDistances[strings.x]));
  }

  Event event;
  Price price = {};
  const uint8_t *zDistances = nullptr, *xDistances = nullptr;
  SlotSet waitsFor = 0;
  int32_t weight = 0;
};

struct State {
  // Puts strings into an empty slot, or takes out those that it has.
  void toggle(size_t slot, Strings change) {
    strings[slot].z ^= change.z;
    strings[slot].x ^= change.x;
    forBits(change.z, [&](size_t wire) { zSlots[wire] ^= bitOf(slot); });
    forBits(change.x, [&](size_t wire) { xSlots[wire] ^= bitOf(slot); });
  }
  SlotSet movedBy(size_t control, size_t target) const { return zSlots[target] | xSlots[control]; }
  void applyCx(size_t control, size_t target) {
    forBits(movedBy(control, target), [&](size_t slot) { strings[slot] = strings[slot].afterCx(control, target); });
    zSlots[control] ^= zSlots[target];
    xSlots[target] ^= xSlots[control];
  }
  // The first slots hold the outputs, so they say where any string on the outputs stands now.
  Strings placed(Strings onOutputs) const {
    Strings result;
    forBits(onOutputs.z, [&](size_t output) { result.z ^= strings[output].z; });
    forBits(onOutputs.x, [&](size_t output) { result.x ^= strings[output].x; });
    return result;
  }
  bool isFinished(size_t wire) const { return zSlots[wire] == bitOf(wire) && xSlots[wire] == bitOf(wire); }
  uint64_t hashOf(SlotSet slots) const {
    uint64_t hash = 0;
    forBits(slots, [&](size_t slot) { hash = scramble(hash ^ strings[slot].z ^ uint64_t(strings[slot].x) << 16); });
    return hash;
  }

  std::array<Strings, kSlots> strings = {};
  std::array<SlotSet, kMostTabulatedWires> zSlots = {}, xSlots = {};  // by wire: the slots whose strings act on it
  SlotSet pending = 0;                                                // the events that have not happened
  int32_t lastStep = kNone, depth = 0, penalty = 0;
  // In the layer that is being filled: each wire's event if it gets no CX, and what that takes off the score.
  std::array<int8_t, kMostTabulatedWires> ready = {};
  std::array<int32_t, kMostTabulatedWires> credit = {};
  WireSet free = 0;
};

// A state, with one more CX if it has a control.
struct Candidate {
  bool operator<(const Candidate& other) const { return std::tie(score, number) < std::tie(other.score, other.number); }

  int32_t score;
  uint32_t number;  // breaks ties
  uint32_t state;
  int8_t control = kNone, target = kNone;
};

// States share the gates of their common past.
struct Step {
  Gate gate;
  int32_t previous;
};

class Search {
 public:
  Search(std::span<const Gate> gates, const Context& context, size_t breadth)
      : context_(context),
        breadth_(breadth),
        events_(eventsOf(gates, context)),
        zDistances_(context, false),
        xDistances_(context, true),
        outputs_(context.all()),
        deepest_(context.depthWith(gates)) {
    State& start = states_.emplace_back();
    for (const Strings& strings : outputsOf(gates, context.width())) {
      const size_t wire = slots_.size();
      start.toggle(wire, strings);
      slots_.push_back({{.label = 0, .strings = {}, .tail = context.tails[wire]},
                        kOutputPrice,
                        zDistances_.toWire(wire),
                        xDistances_.toWire(wire)});
    }
    slots_.resize(kSlots);
  }

  std::optional<Gates> run(Stop& stop) {
    for (layer_ = std::ranges::min(context_.arrivals); !states_.empty(); layer_++) {
      admitEvents();
      weighSlots();
      openLayer();
      for (size_t a = 0; a < context_.width(); a++) {
        for (size_t b = a + 1; b < context_.width(); b++) {
          stop.check();
          if (context_.joins(a, b)) chooseOnEdge(a, b);
        }
      }
      closeLayer();
    }
    return best_;
  }

 private:
  // The next events take the slots that no state needs any more.
  void admitEvents() {
    occupied_ = 0;
    for (const State& state : states_) occupied_ |= state.pending;
    for (size_t slot = context_.width(); slot < kSlots && admitted_ < events_.size(); slot++) {
      if (hasBit(occupied_, slot)) continue;
      const Event& event = events_[admitted_++];
      for (Slot& other : slots_) other.waitsFor &= ~bitOf(slot);
      slots_[slot] = {event, event.label == kH ? kHadamardPrice : kPhasePrice, zDistances_.toAnyWire(),
                      xDistances_.toAnyWire()};
      forBits(occupied_, [&](size_t other) {
        if (!event.strings.commutesWith(slots_[other].event.strings)) slots_[slot].waitsFor |= bitOf(other);
      });
      occupied_ |= bitOf(slot);
      for (State& state : states_) {
        state.toggle(slot, state.placed(event.strings));
        state.pending |= bitOf(slot);
      }
    }
  }

  void weighSlots() {
    int32_t longest = 0;
    forBits(outputs_ | states_[0].pending, [&](size_t slot) { longest = std::max(longest, slots_[slot].event.tail); });
    forBits(outputs_ | occupied_, [&](size_t slot) {
      const int32_t weight = weightAt(longest - slots_[slot].event.tail);
      slots_[slot].weight = hasBit(outputs_, slot) ? std::max(weight, kLeastOutputWeight) : weight;
    });
  }

  bool hasTimeFor(size_t wire, int32_t layer) const { return layer + 1 + context_.tails[wire] <= deepest_; }

  // Scores each state as if it got no CX, and so all the events that are ready.
  void openLayer() {
    WireSet free = 0;
    for (size_t wire = 0; wire < context_.width(); wire++) {
      if (layer_ >= context_.arrivals[wire] && hasTimeFor(wire, layer_)) free |= bitOf(wire);
    }
    beam_.clear();
    for (State& state : states_) {
      state.free = free;
      state.ready.fill(kNone);
      state.credit.fill(0);
      int32_t score = state.penalty;
      forBits(outputs_, [&](size_t slot) { score += slots_[slot].costOf(state.strings[slot]); });
      forBits(state.pending, [&](size_t slot) {
        const Strings strings = state.strings[slot];
        const int32_t cost = slots_[slot].costOf(strings);
        score += cost;
        if (!strings.isOnOneWire() || !(strings.z & free) || slots_[slot].waitsFor & state.pending) return;
        const auto wire = size_t(std::countr_zero(strings.z));
        if (cost <= state.credit[wire]) return;
        score -= cost - state.credit[wire];
        state.ready[wire] = int8_t(slot);
        state.credit[wire] = cost;
      });
      beam_.push_back({score, candidates_++, uint32_t(beam_.size())});
    }
  }

  int32_t costOfCx(const State& state, size_t control, size_t target) const {
    int32_t cost = kCxPenalty + state.credit[control] + state.credit[target];
    forBits(state.movedBy(control, target), [&](size_t slot) {
      const Strings strings = state.strings[slot];
      cost += slots_[slot].costOf(strings.afterCx(control, target)) - slots_[slot].costOf(strings);
    });
    return cost;
  }

  void chooseOnEdge(size_t a, size_t b) {
    const size_t size = beam_.size();
    const int32_t worst = size < breadth_ ? INT32_MAX : std::max_element(beam_.begin(), beam_.end())->score;
    for (size_t place = 0; place < size; place++) {
      const Candidate parent = beam_[place];
      const State& state = states_[parent.state];
      if (!hasBit(state.free, a) || !hasBit(state.free, b)) continue;
      for (const auto& [control, target] : {std::pair(a, b), std::pair(b, a)}) {
        if (!context_.allows(control, target)) continue;
        const int32_t score = parent.score + costOfCx(state, control, target);
        if (score < worst) beam_.push_back({score, candidates_++, parent.state, int8_t(control), int8_t(target)});
      }
    }
    // A full order, so that no library's way of selecting shows in the result.
    const auto children = beam_.begin() + ptrdiff_t(size);
    std::sort(children, beam_.end());
    if (!std::is_sorted(beam_.begin(), children)) std::sort(beam_.begin(), children);
    std::inplace_merge(beam_.begin(), children, beam_.end());
    beam_.resize(std::min(beam_.size(), breadth_));
    for (Candidate& candidate : beam_) {
      if (candidate.control != kNone) makeState(candidate);
    }
  }

  void makeState(Candidate& candidate) {
    states_.push_back(states_[candidate.state]);
    State& state = states_.back();
    state.applyCx(size_t(candidate.control), size_t(candidate.target));
    state.penalty += kCxPenalty;
    record(state, gateOn(kCx, candidate.control, candidate.target));
    candidate = {candidate.score, candidate.number, uint32_t(states_.size() - 1)};
  }

  void record(State& state, const Gate& gate) {
    steps_.push_back({gate, state.lastStep});
    state.lastStep = int32_t(steps_.size() - 1);
    for (int32_t wire : gate.inlineWires()) {
      state.free &= ~bitOf(size_t(wire));
      state.depth = std::max(state.depth, layer_ + 1 + context_.tails[wire]);
    }
  }

  void runReadyEvents(State& state) {
    forBits(state.free, [&](size_t wire) {
      if (state.ready[wire] == kNone) return;
      const auto slot = size_t(state.ready[wire]);
      state.toggle(slot, state.strings[slot]);
      state.pending &= ~bitOf(slot);
      record(state, gateOn(slots_[slot].event.label, int32_t(wire)));
    });
  }

  // The most urgent events. Empty near the end, where all states count as different.
  SlotSet leadingEvents(const State& state) const {
    if (size_t(std::popcount(state.pending)) <= kLeadingEvents) return 0;
    std::vector<size_t> slots;
    forBits(state.pending, [&](size_t slot) { slots.push_back(slot); });
    std::ranges::stable_sort(slots, {}, [&](size_t slot) { return -slots_[slot].weight; });
    SlotSet leading = 0;
    for (size_t place = 0; place < kLeadingEvents; place++) leading |= bitOf(slots[place]);
    return leading;
  }

  // Leaves the states that are new and may yet end in time, the best first.
  void closeLayer() {
    // While wires are still to arrive, it may be right to wait for them.
    if (layer_ <= std::ranges::max(context_.arrivals)) seen_.clear();
    const SlotSet leading = leadingEvents(states_[beam_[0].state]);
    std::unordered_map<uint64_t, size_t> alike;
    std::vector<State> next;
    next.reserve(beam_.size());
    for (const Candidate& candidate : beam_) {
      State& state = states_[candidate.state];
      runReadyEvents(state);
      bool isFinished = admitted_ == events_.size(), isLate = state.depth > deepest_;
      for (size_t wire = 0; wire < context_.width(); wire++) {
        isFinished &= state.isFinished(wire);
        isLate |= !state.isFinished(wire) && !hasTimeFor(wire, layer_ + 1);
      }
      if (isLate) continue;
      if (isFinished) {
        keepAsBest(state);
        continue;
      }
      if (!seen_.insert(scramble(state.hashOf(outputs_) ^ state.pending) + admitted_).second) continue;
      if (leading && ++alike[state.hashOf(leading)] > kMostAlike) continue;
      state.penalty /= 2;
      next.push_back(state);
    }
    states_.assign(next.begin(), next.end());
  }

  void keepAsBest(const State& state) {
    best_.emplace();
    for (int32_t step = state.lastStep; step != kNone; step = steps_[step].previous)
      best_->push_back(steps_[step].gate);
    std::ranges::reverse(*best_);
    deepest_ = state.depth - 1;
  }

  const Context& context_;
  const size_t breadth_;
  const std::vector<Event> events_;
  const Distances zDistances_, xDistances_;
  const SlotSet outputs_;
  int32_t deepest_;  // that is still worth finding
  int32_t layer_ = 0;
  size_t admitted_ = 0;
  uint32_t candidates_ = 0;
  std::vector<Slot> slots_;
  SlotSet occupied_ = 0;
  std::vector<State> states_;
  std::vector<Candidate> beam_;
  std::vector<Step> steps_;
  std::unordered_set<uint64_t> seen_;
  std::optional<Gates> best_;
};

}  // namespace

std::optional<Gates> reroute(std::span<const Gate> gates, const Context& context, size_t breadth, Stop& stop) {
  return Search(gates, context, breadth).run(stop);
}

}  // namespace kernels::wide
