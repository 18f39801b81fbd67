// Random circuits through every rule and sweep, checked on a state vector.
#include <numbers>

#include "check.hpp"
#include "circuit/phase_gates.hpp"
#include "rules/folding.hpp"
#include "rules/gathering.hpp"
#include "rules/paulis.hpp"
#include "rules/scheduling.hpp"
#include "sweep/parity_replacer.hpp"
#include "sweep/solver_replacer.hpp"
#include "tcount/grouping.hpp"
#include "tcount/network.hpp"

namespace kernels::test {
namespace {

constexpr int32_t kWires = 5;
constexpr Label kWideFence = 7;  // it acts as an H on each of its wires

constexpr std::array kRoles = {Role::kClifford, Role::kClifford, Role::kTGate,    Role::kClifford,
                               Role::kClifford, Role::kTGate,    Role::kClifford, Role::kFence};
constexpr std::array kWideStarts = {0, 0, 0, 0, 0, 0, 0, 0, 4};
constexpr std::array kWideWires = {0, 1, 3, 4};
constexpr std::array<int32_t, kWires> kZeros = {};
const Legend kLegend{kWires, kRoles, kWideStarts, kWideWires};

Gates randomGates(uint64_t seed, size_t size) {
  Random random(seed);
  Gates gates;
  while (gates.size() < size) {
    const int32_t a = random.below(kWires), b = (a + 1 + random.below(kWires - 1)) % kWires;
    const Label label = random.below(3) ? random.below(kPhase) : kCx;
    gates.push_back(random.below(100) ? gateOn(label, a, label == kCx ? b : kNoWire) : Gate{kWideFence});
  }
  return gates;
}

Complex eighthsOfATurn(int eighths) { return std::polar(1.0, eighths * std::numbers::pi / 4); }

std::vector<Complex> stateAfter(const Circuit& circuit) {
  std::vector<Complex> state(1 << kWires);
  for (size_t i = 0; i < state.size(); i++) state[i] = std::polar(1 + double(i), double(i * i) + circuit.phase);
  for (const Gate& gate : circuit.gates) {
    const auto wires = kLegend.wiresOf(gate);
    for (int32_t wire : gate.label == kCx ? wires.last(1) : wires) {
      for (size_t i = 0; i < state.size(); i++) {
        if (i >> wire & 1) continue;
        Complex &low = state[i], &high = state[i | 1 << wire];
        if (isPhaseGate(gate.label)) {
          high *= eighthsOfATurn(eighthsOf(gate.label));
        } else if (gate.label != kCx) {
          std::tie(low, high) = std::pair((low + high) / std::sqrt(2.0), (low - high) / std::sqrt(2.0));
        } else if (i >> wires[0] & 1) {
          std::swap(low, high);
        }
      }
    }
  }
  return state;
}

bool areEqual(const Circuit& a, const Circuit& b) {
  return std::ranges::equal(stateAfter(a), stateAfter(b), [](Complex x, Complex y) { return abs(x - y) < 1e-7; });
}

Nodes nodesOf(const Gates& gates) {
  Nodes nodes;
  for (const Gate& gate : gates) {
    nodes.push_back(isPhaseGate(gate.label) ? Node{{kPhase, gate.wires}, double(eighthsOf(gate.label))} : Node{gate});
  }
  return nodes;
}

bool allowsAll(std::span<const int32_t>) { return true; }

void testRules(const Gates& gates, parities::Fitter& fitter) {
  Stop stop;
  const Rewritten folded = fold(gather(nodesOf(gates), kLegend, allowsAll, stop), kLegend, allowsAll, stop);
  const Rewritten pushed = pushPaulis(folded.nodes, kLegend, stop);
  const auto scheduled = schedule(pushed.nodes, kLegend, Coupling(), 0.5, fitter, stop);
  CHECK(scheduled && areEqual({*scheduled, folded.phase + pushed.phase}, {gates}));
  CHECK(countGates(*scheduled, kLegend).tGates <= countGates(gates, kLegend).tGates);
}

void testParitySweep(const Gates& gates, parities::Fitter& fitter) {
  Stop stop;
  const Coupling coupling;
  ParityReplacer replacer(kLegend, coupling, fitter);
  const Swept swept = sweep(gates, kLegend, {kZeros, kZeros}, replacer, stop);
  CHECK(swept.improved > 0 && areEqual(swept.circuit, {gates}));
}

std::vector<BlockMatrix> coreMatrices() {
  std::vector<BlockMatrix> matrices(kPhase, BlockMatrix::identity(1));
  matrices[kH](0, 0) = matrices[kH](0, 1) = matrices[kH](1, 0) = std::sqrt(0.5);
  matrices[kH](1, 1) = -std::sqrt(0.5);
  matrices[kCx] = {2};
  for (size_t i = 0; i < 4; i++) matrices[kCx](i & 1 ? i ^ 2 : i, i) = 1;
  for (Label label : {kT, kS, kSdg, kTdg}) matrices[label](1, 1) = eighthsOfATurn(eighthsOf(label));
  return matrices;
}

// Every question gets the answer "one S gate", which is wrong for most, and those must not be used.
void testSolverSweep(const Gates& gates) {
  const auto matrices = coreMatrices();
  const GateMatrices gateMatrices(matrices);
  const Coupling coupling;
  Answers answers;
  for (bool isAnswered : {false, true}) {
    Stop stop;
    SolverReplacer replacer(kLegend, coupling, gateMatrices, answers, 1000, false);
    replacer.maxDepths = {0, 8, 6, 4};
    replacer.maxSlack = 1000;
    const Swept swept = sweep(gates, kLegend, {kZeros, kZeros}, replacer, stop);
    CHECK((swept.improved > 0) == isAnswered && areEqual(swept.circuit, {gates}));
    for (const Question& question : replacer.questions) answers[question.key] = {{{}, Gates{gateOn(kS, 0)}}};
  }
}

void testRotationLists(Gates gates, uint64_t seed) {
  // With few H gates, many rotations commute.
  size_t count = 0;
  std::erase_if(gates, [&](const Gate& gate) { return gate.label == kWideFence || (gate.label == kH && count++ % 8); });
  Stop stop;
  kernels::Random random(seed);
  auto list = tcount::RotationList::of(gates, kWires);
  tcount::shortenRotations(list, 2, random, 1e5, stop);
  CHECK(int64_t(list.rotations.size()) < countGates(gates, kLegend).tGates);
  for (bool isLayered : {false, true}) {
    const Circuit circuit = tcount::buildNetwork(gates, kWires, list, {isLayered, 0.7, 0.1}, random, stop);
    CHECK(areEqual(circuit, {gates}) && countGates(circuit.gates, kLegend).tGates == int64_t(list.rotations.size()));
  }
}

void testStopping() {
  const int32_t raised = 1;
  for (Stop stop : {Stop(0, nullptr), Stop(1e9, &raised)}) {
    try {
      fold(nodesOf(randomGates(0, 10)), kLegend, allowsAll, stop);
      CHECK(false);
    } catch (const Stopped&) {
    }
  }
}

}  // namespace
}  // namespace kernels::test

int main() {
  using namespace kernels::test;
  kernels::parities::FitterLoan fitter;
  for (uint64_t seed = 0; seed < 20; seed++) {
    testRules(randomGates(seed, 300), *fitter);
    testParitySweep(randomGates(seed, 300), *fitter);
    testRotationLists(randomGates(seed, 300), seed);
  }
  testRules(randomGates(0, 60'000), *fitter);
  testSolverSweep(randomGates(0, 2000));
  testStopping();
}
