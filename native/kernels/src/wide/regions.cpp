#include "wide/regions.hpp"

#include <optional>

#include "wide/beam.hpp"
#include "wide/phase_network.hpp"
#include "wide/signs.hpp"
#include "words/phase_gates.hpp"

namespace kernels::wide {
namespace {

constexpr size_t kLeastWidth = 3, kLeastCxPerWire = 2;
// A region with fewer has little to gain, so its work falls with the square.
constexpr double kCxForAllWork = 200;
// Choosing a network's CX takes a look at every term for every pair, and about this many looks cost as much as a move.
constexpr double kLooksPerMove = 4;

bool belongs(Label label, Family family) {
  if (family == Family::kCxAndPhases) return label == kCx || isPhaseGate(label);
  return label == kCx || label == kH || label == kS || label == kSdg;
}

// A region, or one step from outside the family.
struct Part {
  size_t stage;
  bool isRegion;
  std::vector<int32_t> wires;
  Steps steps;
  size_t cxCount = 0;
};

// In an order in which they can run.
std::vector<Part> partsOf(std::span<const Step> steps, const Legend& legend, Family family) {
  constexpr size_t kNone = SIZE_MAX;
  std::vector<Part> parts;
  parts.reserve(2 * steps.size());
  std::vector<size_t> stages(legend.wireCount), open(legend.wireCount, kNone);
  auto enter = [&](int32_t wire, size_t stage) {
    if (open[wire] != kNone && stages[wire] == stage) return;
    stages[wire] = stage;
    open[wire] = parts.size();
    parts.push_back({.stage = stage, .isRegion = true, .wires = {wire}, .steps = {}});
  };
  for (const Step& step : steps) {
    const auto wires = legend.wiresOf(step);
    size_t stage = 0;
    for (int32_t wire : wires) stage = std::max(stage, stages[wire]);
    if (!belongs(step.label, family)) {
      parts.push_back({.stage = stage, .isRegion = false, .wires = {}, .steps = {step}});
      for (int32_t wire : wires) {
        stages[wire] = stage + 1;
        open[wire] = kNone;
      }
      continue;
    }
    const int32_t a = wires.front(), b = wires.back();
    for (int32_t wire : wires) enter(wire, stage);
    if (open[a] != open[b] && parts[open[a]].wires.size() + parts[open[b]].wires.size() > tcount::kMaxWires) {
      for (int32_t wire : wires) enter(wire, stage + 1);
    }
    if (open[a] != open[b]) {
      const size_t kept = open[a];
      Part &into = parts[kept], &from = parts[open[b]];
      for (int32_t wire : from.wires) {
        if (stages[wire] == from.stage) open[wire] = kept;
      }
      into.wires.insert(into.wires.end(), from.wires.begin(), from.wires.end());
      into.steps.insert(into.steps.end(), from.steps.begin(), from.steps.end());
      into.cxCount += from.cxCount;
      from.steps.clear();
    }
    parts[open[a]].steps.push_back(step);
    parts[open[a]].cxCount += step.label == kCx;
  }
  std::erase_if(parts, [](const Part& part) { return part.steps.empty(); });
  std::ranges::stable_sort(parts, {}, [](const Part& part) { return std::pair(part.stage, !part.isRegion); });
  return parts;
}

bool isLong(const Part& part) {
  return part.wires.size() >= kLeastWidth && part.cxCount >= kLeastCxPerWire * part.wires.size();
}

std::optional<Word> rebuilt(const Steps& steps, size_t cxCount, const Site& site, Family family, double work,
                            Stop& stop) {
  const size_t width = site.width();
  if (site.treeFrom(0, site.all()).size() < width) return {};
  if (family == Family::kClifford) return withSignsOf(steps, synthesise(Tableau(width, steps), site, work, stop), site);
  // Without phases it is a Clifford region too, and each term takes a CX or more.
  const size_t terms = termsOf(steps, width).size();
  const double looks = double(terms * width) * double(terms * width);
  if (cxCount == steps.size() || cxCount < terms + width || looks > kLooksPerMove * work) return {};
  return Word{rebuildPhases(steps, site, work, stop)};
}

}  // namespace

Swept rebuildRegions(std::span<const Step> steps, const Legend& legend, const Coupling& coupling, Family family,
                     double work, Stop& stop) {
  const std::vector<Part> parts = partsOf(steps, legend, family);
  if (std::ranges::none_of(parts, isLong)) return {.word = {Steps(steps.begin(), steps.end())}};
  auto advance = [&](Times& times, const Step& step) {
    occupy(times, legend.wiresOf(step), legend.duration(step.label));
  };
  Times times(legend.wireCount), tails(legend.wireCount);
  std::vector<Times> tailsAfter(parts.size());
  for (size_t i = parts.size(); i-- > 0;) {
    if (isLong(parts[i])) {
      for (int32_t wire : parts[i].wires) tailsAfter[i].push_back(tails[wire]);
    }
    for (auto step = parts[i].steps.rbegin(); step != parts[i].steps.rend(); ++step) advance(tails, *step);
  }

  Swept result;
  std::vector<int32_t> places(legend.wireCount);
  auto improved = [&](const Part& part, const Times& partTails) -> std::optional<Word> {
    Site site{.arrivals = {}, .tails = partTails, .targets = std::vector<WireSet>(part.wires.size())};
    for (size_t a = 0; a < part.wires.size(); a++) {
      places[part.wires[a]] = int32_t(a);
      site.arrivals.push_back(times[part.wires[a]]);
      for (size_t b = 0; b < part.wires.size(); b++) {
        if (a != b && coupling.allows(part.wires[a], part.wires[b])) site.targets[a] |= bitOf(b);
      }
    }
    Steps local;
    for (const Step& step : part.steps) local.push_back(step.moved(places));
    result.tried++;
    try {
      const double length = double(part.cxCount) / kCxForAllWork;
      const double share = work * std::min(double(local.size()) / double(steps.size()), length * length);
      auto word = rebuilt(local, part.cxCount, site, family, share, stop);
      if (word && site.depthWith(word->steps) < site.depthWith(local)) return word;
    } catch (const Stopped&) {
    }
    return {};
  };
  for (size_t i = 0; i < parts.size(); i++) {
    Steps kept = parts[i].steps;
    if (const auto word = isLong(parts[i]) && !stop.isDue() ? improved(parts[i], tailsAfter[i]) : std::nullopt) {
      kept.clear();
      for (const Step& step : word->steps) kept.push_back(step.moved(parts[i].wires));
      result.word.phase += word->phase;
      result.improved++;
    }
    for (const Step& step : kept) advance(times, step);
    result.word.steps.insert(result.word.steps.end(), kept.begin(), kept.end());
  }
  return result;
}

}  // namespace kernels::wide
