#include "sweep/solver_replacer.hpp"

#include "circuit/phase_gates.hpp"

namespace kernels {
namespace {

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

// About the image that comes first by its edges and its fingerprint.
Question questionFor(const BlockMatrix& matrix, EdgeMask edges, const std::vector<Symmetry>& symmetries) {
  const Symmetry& first = std::ranges::min(symmetries, {}, [&](const Symmetry& symmetry) {
    return std::pair(symmetry.of(edges), fingerprintOf(symmetry.of(matrix), 0));
  });
  Question question{.key = {}, .edges = first.of(edges), .matrix = first.of(matrix)};
  question.key = {fingerprintOf(question.matrix, 0), fingerprintOf(question.matrix, 1),
                  question.edges * 4 + matrix.width};
  return question;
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
  if (known == known_.end()) {
    Gates gates = block.gates;
    if (isReversed_) std::ranges::reverse(gates);
    known = known_.emplace(key_, circuitsFor(gates, block.wires.size(), edges)).first;
  }
  for (const Circuit& circuit : known->second) replacements.push_back({circuit.gates, circuit.phase});
}

std::vector<Circuit> SolverReplacer::circuitsFor(const Gates& gates, size_t width, EdgeMask edges) {
  const BlockMatrix matrix = matrices_.productOf(gates, width);
  const Question question = questionFor(matrix, edges, matrices_.symmetries(width));
  const auto answer = answers_.find(question.key);
  if (answer == answers_.end() && questions.size() < maxQuestions_) {
    questions.push_back(question);
    answers_.emplace(question.key, std::nullopt);
    return {};
  }
  if (answer == answers_.end() || !answer->second) return {};

  const GateCounts allowed = countGates(gates, legend_);
  std::vector<Circuit> circuits;
  for (const Symmetry& symmetry : allSymmetries(width)) {
    if (!phaseBetween(symmetry.of(question.matrix), matrix)) continue;
    auto image = matrices_.imageOf(*answer->second, symmetry);
    if (!image || !std::ranges::all_of(*image, [&](const Gate& gate) { return isAllowed(gate, edges); })) continue;
    const GateCounts counts = countGates(*image, legend_);
    if (counts.tGates > allowed.tGates || counts.otherCostly > allowed.otherCostly) continue;
    const auto phase = phaseBetween(matrices_.productOf(*image, width), matrix);
    if (isReversed_) std::ranges::reverse(*image);
    const bool isRepeat =
        std::ranges::any_of(circuits, [&](const Circuit& circuit) { return circuit.gates == *image; });
    if (phase && !isRepeat) circuits.push_back({std::move(*image), *phase});
  }
  return circuits;
}

}  // namespace kernels
