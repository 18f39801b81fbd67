#include "sweep/sweep.hpp"

#include <queue>

#include "support/random.hpp"

namespace kernels {
namespace {

using Wires = SmallList<int32_t, 3>;

constexpr int32_t kNoGate = -1;
// A shaken sweep cuts a block at one of so many depths, and adds less than kBlur layers to each wire's times.
constexpr size_t kShakenDepths = 8, kBlur = 3;

// A gate ahead of the cut.
struct Pending {
  Gate gate;
  int32_t tail;
};

// The largest block at the cut on some wires.
struct Grown {
  Wires wires;
  size_t firstGate, size;             // its part of Sweeper::grownGates_
  std::array<size_t, 3> left = {};    // how many gates remain on each wire
  std::array<int32_t, 3> stops = {};  // the first of those
  bool stopsAt(int32_t gate) const { return std::count(stops.begin(), stops.begin() + wires.size(), gate) > 0; }
};

// The longest path through each wire, the worst first, and then the number of gates.
using Score = std::array<int32_t, 4>;

Score scoreOf(std::span<const Gate> gates, const Block& block) {
  Score score = {};
  std::ranges::copy(block.arrivals, score.begin());
  for (const Gate& gate : gates) occupy(score, gate.inlineWires(), 1);
  for (size_t i = 0; i < block.tails.size(); i++) score[i] += block.tails[i];
  std::sort(score.begin(), score.begin() + 3, std::greater());
  score[3] = int32_t(gates.size());
  return score;
}

class Sweeper {
 public:
  Sweeper(std::span<const Gate> gates, const Legend& legend, Surroundings surroundings, Replacer& replacer, Shake shake)
      : heat_(shake.heat),
        random_(shake.seed),
        legend_(legend),
        replacer_(replacer),
        lastTails_(surroundings.tails),
        times_(surroundings.arrivals.begin(), surroundings.arrivals.end()),
        ahead_(legend.wireCount),
        triedEnds_(legend.wireCount) {
    result_.circuit.gates.reserve(gates.size());
    pending_.reserve(2 * gates.size());  // replacements are added to it
    for (auto gate = gates.rbegin(); gate != gates.rend(); ++gate) putAhead(*gate);
    for (const Gate& gate : gates) {
      if (legend.wiresOf(gate).empty()) result_.circuit.gates.push_back(gate);
    }
    for (int32_t wire = 0; wire < int32_t(ahead_.size()); wire++) {
      depth_ = std::max(depth_, times_[wire] + tailOf(wire, nextOn(wire)));
      enqueue(wire);
    }
  }

  Swept run(Stop& stop) {
    bool mayReplace = true;
    while (!queue_.empty()) {
      const auto [tail, wire] = queue_.top();
      queue_.pop();
      const int32_t number = nextOn(-wire);
      if (number == kNoGate || pending_[number].tail != tail || !isAtTheCut(number)) continue;
      // One replacement for each gate that passes, so the sweep ends.
      if (mayReplace && isWorthTrying(pending_[number]) && !stop.isDue() && improve(pending_[number].gate)) {
        mayReplace = false;
      } else {
        mayReplace = true;
        pass(pending_[number].gate);
      }
    }
    return std::move(result_);
  }

 private:
  int32_t nextOn(int32_t wire) const { return ahead_[wire].empty() ? kNoGate : ahead_[wire].back(); }
  int32_t tailOf(int32_t wire, int32_t next) const { return next == kNoGate ? lastTails_[wire] : pending_[next].tail; }

  void putAhead(const Gate& gate) {
    int32_t tail = 0;
    for (int32_t wire : legend_.wiresOf(gate)) {
      tail = std::max(tail, tailOf(wire, nextOn(wire)));
      ahead_[wire].push_back(int32_t(pending_.size()));
    }
    pending_.push_back({gate, tail + legend_.duration(gate.label)});
  }

  void enqueue(int32_t wire) {
    if (nextOn(wire) != kNoGate) queue_.emplace(pending_[nextOn(wire)].tail, -wire);
  }

  bool isAtTheCut(int32_t number) const {
    const auto wires = legend_.wiresOf(pending_[number].gate);
    return std::ranges::all_of(wires, [&](int32_t wire) { return nextOn(wire) == number; });
  }

  bool isWorthTrying(const Pending& first) const {
    if (!replacer_.takes[first.gate.label]) return false;
    return depth_ - latest(times_, first.gate.inlineWires()) - first.tail <= replacer_.maxSlack;
  }

  void pass(const Gate& gate) {
    result_.circuit.gates.push_back(gate);
    occupy(times_, legend_.wiresOf(gate), legend_.duration(gate.label));
    for (int32_t wire : legend_.wiresOf(gate)) {
      ahead_[wire].pop_back();
      enqueue(wire);
    }
  }

  // Adds the next gate of the block's wire at `place`, if all of the gate's wires are in the block and have come to it.
  bool extend(Grown& grown, std::array<int32_t, 3>& depths, size_t place) {
    const int32_t number = grown.stops[place];
    if (number == kNoGate || !replacer_.takes[pending_[number].gate.label]) return false;
    Gate local = pending_[number].gate;
    int32_t depth = 0;
    for (int32_t& wire : local.wires) {
      if (wire == kNoWire) break;
      wire = int32_t(grown.wires.placeOf(wire));
      if (size_t(wire) == grown.wires.size() || grown.stops[wire] != number) return false;
      depth = std::max(depth, depths[wire] + 1);
    }
    if (depth > std::min(depthCap_, replacer_.maxDepths[grown.wires.size()])) return false;
    for (int32_t i : local.inlineWires()) {
      depths[i] = depth;
      grown.left[i]--;
      grown.stops[i] = grown.left[i] ? ahead_[grown.wires[i]][grown.left[i] - 1] : kNoGate;
    }
    grownGates_.push_back(local);
    grown.size++;
    return true;
  }

  Grown grow(const Wires& wires) {
    Grown grown{.wires = wires, .firstGate = grownGates_.size(), .size = 0};
    std::array<int32_t, 3> depths = {};
    for (size_t i = 0; i < wires.size(); i++) {
      grown.left[i] = ahead_[wires[i]].size();
      grown.stops[i] = nextOn(wires[i]);
    }
    for (bool hasGrown = true; hasGrown;) {
      hasGrown = false;
      for (size_t i = 0; i < wires.size(); i++) {
        while (extend(grown, depths, i)) hasGrown = true;
      }
    }
    return grown;
  }

  // Lists the blocks on these wires and on those that the next gates lead to, the widest first.
  void listBlocks(const Wires& wires) {
    const Grown grown = grow(wires);
    for (size_t i = 0; i < wires.size() && wires.size() < 3; i++) {
      const int32_t stop = grown.stops[i];
      const bool isRepeat = i > 0 && stop == grown.stops[0];
      if (stop == kNoGate || isRepeat || !replacer_.takes[pending_[stop].gate.label]) continue;
      SmallList<int32_t, 3> added;
      for (int32_t wire : pending_[stop].gate.inlineWires()) {
        if (!wires.contains(wire)) added.push_back(wire);
      }
      if (added.empty() || wires.size() + added.size() > 3) continue;
      Wires wider = wires;
      for (int32_t wire : added) wider.push_back(wire);
      const auto before = ptrdiff_t(blocks_.size());
      listBlocks(wider);
      auto failsToPass = [&](const Grown& each) { return each.stopsAt(stop); };
      blocks_.erase(std::remove_if(blocks_.begin() + before, blocks_.end(), failsToPass), blocks_.end());
    }
    blocks_.push_back(grown);
  }

  // What is left of a block that was tried is no more promising, and it has the same end.
  bool hasNewEnd(const Grown& grown) {
    uint64_t end = 0;
    for (size_t i = 0; i < grown.wires.size(); i++) {
      end += scramble(uint64_t(grown.wires[i]) << 32 | uint32_t(grown.stops[i]));
    }
    RecentEnds& recent = triedEnds_[std::ranges::min(grown.wires)];
    if (std::ranges::find(recent.ends, end) != recent.ends.end()) return false;
    recent.ends[recent.count++ % recent.ends.size()] = end;
    return true;
  }

  bool improve(Gate first) {
    Wires wires;
    for (int32_t wire : first.inlineWires()) wires.push_back(wire);
    if (heat_) depthCap_ = 2 + int32_t(random_.below(kShakenDepths));
    blocks_.clear();
    grownGates_.clear();
    listBlocks(wires);
    return std::ranges::any_of(
        blocks_, [&](const Grown& grown) { return grown.size > 1 && hasNewEnd(grown) && replace(grown); });
  }

  const Block& blurred() {
    blurred_ = block_;
    for (size_t i = 0; i < block_.wires.size(); i++) {
      blurred_.arrivals[i] += int32_t(random_.below(kBlur));
      blurred_.tails[i] += int32_t(random_.below(kBlur));
    }
    return blurred_;
  }

  bool isBearable(const Score& score, const Score& old) {
    int32_t loss = 0;
    for (size_t i = 0; i < score.size(); i++) loss += score[i] - old[i];
    return score[0] <= std::max(depth_, old[0]) && loss < int32_t(1 + random_.below(size_t(heat_)));
  }

  bool replace(const Grown& grown) {
    const auto gates = std::span(grownGates_).subspan(grown.firstGate, grown.size);
    block_.gates.assign(gates.begin(), gates.end());
    block_.wires = grown.wires;
    block_.arrivals = block_.tails = {};
    for (size_t i = 0; i < grown.wires.size(); i++) {
      block_.arrivals.push_back(times_[grown.wires[i]]);
      block_.tails.push_back(tailOf(grown.wires[i], grown.stops[i]));
    }
    replacements_.clear();
    replacer_.propose(heat_ ? blurred() : block_, replacements_);
    if (replacements_.empty()) return false;
    result_.tried++;
    const Replacement* best = nullptr;
    Score bestScore = scoreOf(block_.gates, block_);
    for (const Replacement& replacement : replacements_) {
      const Score score = scoreOf(replacement.gates, block_);
      if (heat_ ? !isBearable(score, bestScore) : score >= bestScore) continue;
      if (std::ranges::equal(replacement.gates, block_.gates)) continue;
      best = &replacement;
      bestScore = score;
    }
    if (!best) return false;
    result_.improved++;
    result_.circuit.phase += best->phase;
    for (size_t i = 0; i < grown.wires.size(); i++) ahead_[grown.wires[i]].resize(grown.left[i]);
    for (auto gate = best->gates.rbegin(); gate != best->gates.rend(); ++gate) putAhead(gate->moved(grown.wires));
    for (int32_t wire : grown.wires) enqueue(wire);
    return true;
  }

  struct RecentEnds {
    std::array<uint64_t, 16> ends = {};
    size_t count = 0;
  };

  const int32_t heat_;
  Random random_;
  int32_t depthCap_ = INT32_MAX;
  const Legend& legend_;
  Replacer& replacer_;
  const std::span<const int32_t> lastTails_;
  Times times_;
  int32_t depth_ = 0;
  std::vector<Pending> pending_;
  std::vector<std::vector<int32_t>> ahead_;                 // for each wire, with the next gate last
  std::priority_queue<std::pair<int32_t, int32_t>> queue_;  // a tail and minus its wire: the longest, then the lowest
  std::vector<RecentEnds> triedEnds_;                       // by a block's lowest wire
  Swept result_;

  // Kept between gates only to save allocations.
  std::vector<Grown> blocks_;
  Gates grownGates_;
  Block block_, blurred_;
  std::vector<Replacement> replacements_;
};

}  // namespace

Swept sweep(std::span<const Gate> gates, const Legend& legend, Surroundings surroundings, Replacer& replacer,
            Stop& stop, Shake shake) {
  return Sweeper(gates, legend, surroundings, replacer, shake).run(stop);
}

}  // namespace kernels
