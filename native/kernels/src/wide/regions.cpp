#include "wide/regions.hpp"

#include <optional>

#include "circuit/phase_gates.hpp"
#include "wide/beam.hpp"
#include "wide/phase_network.hpp"
#include "wide/signs.hpp"

namespace kernels::wide {
namespace {

// Smaller regions are left to the sweeps.
constexpr size_t kLeastWidth = 3, kLeastCxPerWire = 2;
// A region with fewer has little to gain, so its work falls with the square.
constexpr double kCxForAllWork = 200;
// Choosing a network's CX takes a look at every term for every pair, and about this many looks cost as much as a move.
constexpr double kLooksPerMove = 4;

bool belongs(Label label, Family family) {
  if (family == Family::kCxAndPhases) return label == kCx || isPhaseGate(label);
  return label == kCx || label == kH || label == kS || label == kSdg;
}

// A region, or one gate from outside the family.
struct Part {
  size_t stage;
  bool isRegion;
  std::vector<int32_t> wires;
  Gates gates;
  size_t cxCount = 0;
};

// In an order in which they can run.
std::vector<Part> partsOf(std::span<const Gate> gates, const Legend& legend, Family family) {
  constexpr size_t kNone = SIZE_MAX;
  std::vector<Part> parts;
  parts.reserve(2 * gates.size());
  std::vector<size_t> stages(legend.wireCount), open(legend.wireCount, kNone);
  auto enter = [&](int32_t wire, size_t stage) {
    if (open[wire] != kNone && stages[wire] == stage) return;
    stages[wire] = stage;
    open[wire] = parts.size();
    parts.push_back({.stage = stage, .isRegion = true, .wires = {wire}, .gates = {}});
  };
  for (const Gate& gate : gates) {
    const auto wires = legend.wiresOf(gate);
    size_t stage = 0;
    for (int32_t wire : wires) stage = std::max(stage, stages[wire]);
    if (!belongs(gate.label, family)) {
      parts.push_back({.stage = stage, .isRegion = false, .wires = {}, .gates = {gate}});
      for (int32_t wire : wires) {
        stages[wire] = stage + 1;
        open[wire] = kNone;
      }
      continue;
    }
    const int32_t a = wires.front(), b = wires.back();
    for (int32_t wire : wires) enter(wire, stage);
    if (open[a] != open[b] && parts[open[a]].wires.size() + parts[open[b]].wires.size() > Pauli::kMaxWires) {
      for (int32_t wire : wires) enter(wire, stage + 1);
    }
    if (open[a] != open[b]) {
      const size_t kept = open[a];
      Part &into = parts[kept], &from = parts[open[b]];
      for (int32_t wire : from.wires) {
        if (stages[wire] == from.stage) open[wire] = kept;
      }
      into.wires.insert(into.wires.end(), from.wires.begin(), from.wires.end());
      into.gates.insert(into.gates.end(), from.gates.begin(), from.gates.end());
      into.cxCount += from.cxCount;
      from.gates.clear();
    }
    parts[open[a]].gates.push_back(gate);
    parts[open[a]].cxCount += gate.label == kCx;
  }
  std::erase_if(parts, [](const Part& part) { return part.gates.empty(); });
  std::ranges::stable_sort(parts, {}, [](const Part& part) { return std::pair(part.stage, !part.isRegion); });
  return parts;
}

bool isLong(const Part& part) {
  return part.wires.size() >= kLeastWidth && part.cxCount >= kLeastCxPerWire * part.wires.size();
}

std::optional<Circuit> rebuilt(const Gates& gates, size_t cxCount, const Context& context, Family family, double work,
                               Stop& stop) {
  const size_t width = context.width();
  if (context.treeFrom(0, context.all()).size() < width) return {};
  if (family == Family::kClifford)
    return withSignsOf(gates, synthesise(Tableau(width, gates), context, work, stop), context);
  // Without phases it is a Clifford region too, and each term takes a CX or more.
  const size_t terms = termsOf(gates, width).size();
  const double looks = double(terms * width) * double(terms * width);
  if (cxCount == gates.size() || cxCount < terms + width || looks > kLooksPerMove * work) return {};
  return Circuit{rebuildPhases(gates, context, work, stop)};
}

}  // namespace

Swept rebuildRegions(std::span<const Gate> gates, const Legend& legend, const Coupling& coupling, Family family,
                     double work, Stop& stop) {
  const std::vector<Part> parts = partsOf(gates, legend, family);
  if (std::ranges::none_of(parts, isLong)) return {.circuit = {Gates(gates.begin(), gates.end())}};
  auto advance = [&](Times& times, const Gate& gate) {
    occupy(times, legend.wiresOf(gate), legend.duration(gate.label));
  };
  Times times(legend.wireCount), tails(legend.wireCount);
  std::vector<Times> tailsAfter(parts.size());
  for (size_t i = parts.size(); i-- > 0;) {
    if (isLong(parts[i])) {
      for (int32_t wire : parts[i].wires) tailsAfter[i].push_back(tails[wire]);
    }
    for (auto gate = parts[i].gates.rbegin(); gate != parts[i].gates.rend(); ++gate) advance(tails, *gate);
  }

  Swept result;
  std::vector<int32_t> places(legend.wireCount);
  auto improved = [&](const Part& part, const Times& partTails) -> std::optional<Circuit> {
    Context context{.arrivals = {}, .tails = partTails, .targets = std::vector<WireSet>(part.wires.size())};
    for (size_t a = 0; a < part.wires.size(); a++) {
      places[part.wires[a]] = int32_t(a);
      context.arrivals.push_back(times[part.wires[a]]);
      for (size_t b = 0; b < part.wires.size(); b++) {
        if (a != b && coupling.allows(part.wires[a], part.wires[b])) context.targets[a] |= bitOf(b);
      }
    }
    Gates local;
    for (const Gate& gate : part.gates) local.push_back(gate.moved(places));
    result.tried++;
    try {
      const double length = double(part.cxCount) / kCxForAllWork;
      const double share = work * std::min(double(local.size()) / double(gates.size()), length * length);
      auto circuit = rebuilt(local, part.cxCount, context, family, share, stop);
      if (circuit && context.depthWith(circuit->gates) < context.depthWith(local)) return circuit;
    } catch (const Stopped&) {
    }
    return {};
  };
  for (size_t i = 0; i < parts.size(); i++) {
    Gates kept = parts[i].gates;
    if (const auto circuit = isLong(parts[i]) && !stop.isDue() ? improved(parts[i], tailsAfter[i]) : std::nullopt) {
      kept.clear();
      for (const Gate& gate : circuit->gates) kept.push_back(gate.moved(parts[i].wires));
      result.circuit.phase += circuit->phase;
      result.improved++;
    }
    for (const Gate& gate : kept) advance(times, gate);
    result.circuit.gates.insert(result.circuit.gates.end(), kept.begin(), kept.end());
  }
  return result;
}

}  // namespace kernels::wide
