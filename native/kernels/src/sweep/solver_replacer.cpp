#include "sweep/solver_replacer.hpp"

#include "words/phase_gates.hpp"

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

bool isAllowed(const Step& step, EdgeMask edges) {
  const auto wires = step.inlineWires();
  if (wires.size() == 1) return true;
  if (wires.size() == 2) return edges & edgeBit(wires[0], wires[1]);
  auto joins = [&](size_t a, size_t b) { return int((edges & (edgeBit(a, b) | edgeBit(b, a))) != 0); };
  return joins(0, 1) + joins(0, 2) + joins(1, 2) >= 2;
}

}  // namespace

SolverReplacer::SolverReplacer(const Legend& legend, const Coupling& coupling, const GateMatrices& gates,
                               Answers answers, size_t maxQuestions, bool isReversed)
    : legend_(legend),
      coupling_(coupling),
      gates_(gates),
      answers_(std::move(answers)),
      maxQuestions_(maxQuestions),
      isReversed_(isReversed) {
  for (Label label = 0; label < Label(legend.roles.size()); label++) takes.push_back(gates.has(label));
}

void SolverReplacer::propose(const Block& block, std::vector<Replacement>& replacements) {
  auto mixes = [](const Step& step) { return step.label != kCx && !isPhaseGate(step.label); };
  if (std::ranges::count_if(block.steps, mixes) < leastMixing) return;
  const EdgeMask edges = coupling_.among(block.wires);
  key_ = block.steps;
  key_.push_back(stepOn(Label(edges), int32_t(block.wires.size())));
  auto known = known_.find(key_);
  if (known == known_.end()) {
    Steps steps = block.steps;
    if (isReversed_) std::ranges::reverse(steps);
    known = known_.emplace(key_, wordsFor(steps, block.wires.size(), edges)).first;
  }
  for (const Word& word : known->second) replacements.push_back({word.steps, word.phase});
}

std::vector<Word> SolverReplacer::wordsFor(const Steps& steps, size_t width, EdgeMask edges) {
  const BlockMatrix matrix = gates_.productOf(steps, width);
  const Question question = questionFor(matrix, edges, gates_.symmetries(width));
  const auto answer = answers_.find(question.key);
  if (answer == answers_.end() && questions.size() < maxQuestions_) {
    questions.push_back(question);
    answers_.emplace(question.key, std::nullopt);
    return {};
  }
  if (answer == answers_.end() || !answer->second) return {};

  const GateCounts allowed = countGates(steps, legend_);
  std::vector<Word> words;
  for (const Symmetry& symmetry : allSymmetries(width)) {
    if (!phaseBetween(symmetry.of(question.matrix), matrix)) continue;
    auto image = gates_.imageOf(*answer->second, symmetry);
    if (!image || !std::ranges::all_of(*image, [&](const Step& step) { return isAllowed(step, edges); })) continue;
    const GateCounts counts = countGates(*image, legend_);
    if (counts.tGates > allowed.tGates || counts.otherCostly > allowed.otherCostly) continue;
    const auto phase = phaseBetween(gates_.productOf(*image, width), matrix);
    if (isReversed_) std::ranges::reverse(*image);
    const bool isRepeat = std::ranges::any_of(words, [&](const Word& word) { return word.steps == *image; });
    if (phase && !isRepeat) words.push_back({std::move(*image), *phase});
  }
  return words;
}

}  // namespace kernels
