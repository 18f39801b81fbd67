#include "sweep/solver_replacer.hpp"

#include <ranges>

#include "circuit/phase_gates.hpp"

namespace kernels {
namespace {

constexpr int32_t kMargin = 2;  // the layers of slack that a window takes at each end of a wire
// A window with no more layers to a wire than this almost never has a circuit that the other sweeps missed.
constexpr int32_t kTooFewLayers = 3;
constexpr size_t kEntries = BlockMatrix::kMaxSize * BlockMatrix::kMaxSize;

// The rounded size of an inner product with a fixed random matrix, which ignores the phase.
int64_t fingerprintOf(const BlockMatrix& matrix, size_t which) {
  static const auto kProbes = [] {
    std::array<Complex, 2 * kEntries> probes;
    auto random = [](uint64_t seed) { return double(scramble(seed) >> 11) * 0x1p-52 - 1; };
    for (size_t i = 0; i < probes.size(); i++) probes[i] = {random(2 * i), random(2 * i + 1)};
    return probes;
  }();
  Complex sum = 0;
  for (size_t i = 0; i < matrix.size() * BlockMatrix::kMaxSize; i++)
    sum += kProbes[which * kEntries + i] * matrix.entries[i];
  return std::llround(norm(sum) * 1e9);
}

// The one whose image comes first by its edges and its fingerprint.
const Symmetry& firstSymmetry(const BlockMatrix& matrix, EdgeMask edges, const std::vector<Symmetry>& symmetries) {
  const Symmetry* first = nullptr;
  std::pair<EdgeMask, int64_t> least;
  for (const Symmetry& symmetry : symmetries) {
    const std::pair rank(symmetry.of(edges), fingerprintOf(symmetry.of(matrix), 0));
    if (first && rank >= least) continue;
    first = &symmetry;
    least = rank;
  }
  return *first;
}

bool isAllowed(const Gate& gate, EdgeMask edges) {
  const auto wires = gate.inlineWires();
  if (wires.size() == 1) return true;
  if (wires.size() == 2) return edges & edgeBit(wires[0], wires[1]);
  auto joins = [&](size_t a, size_t b) { return int((edges & (edgeBit(a, b) | edgeBit(b, a))) != 0); };
  return joins(0, 1) + joins(0, 2) + joins(1, 2) >= 2;
}

}  // namespace

SolverReplacer::SolverReplacer(const Legend& legend, const Coupling& coupling, const GateMatrices& matrices,
                               Answers answers, size_t maxQuestions, bool isReversed)
    : legend_(legend),
      coupling_(coupling),
      matrices_(matrices),
      answers_(std::move(answers)),
      maxQuestions_(maxQuestions),
      isReversed_(isReversed) {
  for (Label label = 0; label < Label(legend.roles.size()); label++) takes.push_back(matrices.has(label));
}

void SolverReplacer::propose(const Block& block, std::vector<Replacement>& replacements) {
  auto mixes = [](const Gate& gate) { return gate.label != kCx && !isPhaseGate(gate.label); };
  if (std::ranges::count_if(block.gates, mixes) < leastMixing) return;
  const EdgeMask edges = coupling_.among(block.wires);
  key_ = block.gates;
  key_.push_back(gateOn(Label(edges), int32_t(block.wires.size())));
  auto known = known_.find(key_);
  if (known == known_.end())
    known = known_.emplace(key_, lookUp(inOrder(block.gates), block.wires.size(), edges)).first;
  if (questions.size() < maxQuestions_) ask(block, edges, known->second);
  for (const Circuit& circuit : known->second.circuits) replacements.push_back({circuit.gates, circuit.phase});
}

Gates SolverReplacer::inOrder(Gates gates) const {
  if (isReversed_) std::ranges::reverse(gates);
  return gates;
}

void SolverReplacer::ask(const Block& block, EdgeMask edges, const Known& known) {
  Window window;
  if (maxCells) {
    const auto shorter = Window::toShorten(block, maxCells, kMargin);
    if (!shorter || shorter->cells() <= kTooFewLayers * int32_t(block.wires.size())) return;
    window = (isReversed_ ? shorter->reversed() : *shorter).image(*known.toQuestion);
  }
  std::vector<Answer>& answers = answers_[known.key];
  auto settles = [&](const Answer& answer) {
    return answer.window == window || (maxCells && !answer.gates && answer.window.contains(window));
  };
  if (std::ranges::any_of(answers, settles)) return;
  answers.push_back({window, std::nullopt});
  const BlockMatrix matrix = matrices_.productOf(inOrder(block.gates), block.wires.size());
  questions.push_back({known.key, window, known.toQuestion->of(edges), known.toQuestion->of(matrix)});
}

SolverReplacer::Known SolverReplacer::lookUp(const Gates& gates, size_t width, EdgeMask edges) const {
  const BlockMatrix matrix = matrices_.productOf(gates, width);
  const Symmetry& first = firstSymmetry(matrix, edges, matrices_.symmetries(width));
  const BlockMatrix asked = first.of(matrix);
  Known known{{fingerprintOf(asked, 0), fingerprintOf(asked, 1), first.of(edges) * 4 + matrix.width}, &first, {}};
  const auto answers = answers_.find(known.key);
  auto hasGates = [](const Answer& answer) { return answer.gates.has_value(); };
  if (answers == answers_.end() || std::ranges::none_of(answers->second, hasGates)) return known;

  const GateCounts allowed = countGates(gates, legend_);
  for (const Symmetry& symmetry : allSymmetries(width)) {
    if (!phaseBetween(symmetry.of(asked), matrix)) continue;
    for (const Answer& answer : answers->second | std::views::filter(hasGates)) {
      const auto image = matrices_.imageOf(*answer.gates, symmetry);
      if (!image || !std::ranges::all_of(*image, [&](const Gate& gate) { return isAllowed(gate, edges); })) continue;
      const GateCounts counts = countGates(*image, legend_);
      if (counts.tGates > allowed.tGates || counts.otherCostly > allowed.otherCostly) continue;
      Gates swept = inOrder(*image);
      if (std::ranges::find(known.circuits, swept, &Circuit::gates) != known.circuits.end()) continue;
      const auto phase = phaseBetween(matrices_.productOf(*image, width), matrix);
      if (phase) known.circuits.push_back({std::move(swept), *phase});
    }
  }
  return known;
}

}  // namespace kernels
