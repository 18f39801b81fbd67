// Rebuilt regions against their state vectors, phase included.
#include <complex>
#include <numbers>

#include "check.hpp"
#include "circuit/phase_gates.hpp"
#include "wide/regions.hpp"

namespace kernels {
namespace {

constexpr int32_t kWidth = 5;
using State = std::vector<std::complex<double>>;

State evolved(State state, const Circuit& circuit) {
  for (const Gate& gate : circuit.gates) {
    const size_t bit = size_t(1) << gate.wires[0];
    const State old = state;
    for (size_t i = 0; i < state.size(); i++) {
      if (gate.label == kH) {
        state[i] = (old[i & ~bit] + (i & bit ? -1.0 : 1.0) * old[i | bit]) / std::numbers::sqrt2;
      } else if (i & bit && gate.label == kCx) {
        state[i] = old[i ^ size_t(1) << gate.wires[1]];
      } else if (i & bit) {
        state[i] *= std::polar(1.0, eighthsOf(gate.label) * std::numbers::pi / 4);
      }
    }
  }
  for (auto& amplitude : state) amplitude *= std::polar(1.0, circuit.phase);
  return state;
}

void checkRebuilding(uint64_t seed, wide::Family family, const std::vector<Label>& labels) {
  test::Random random(seed);
  Circuit given;
  for (int i = 0; i < 400; i++) {
    const Label label = labels[random.below(int32_t(labels.size()))];
    const int32_t wire = random.below(kWidth), other = (wire + 1 + random.below(kWidth - 1)) % kWidth;
    given.gates.push_back(gateOn(label, wire, label == kCx ? other : kNoWire));
  }
  std::vector<Role> roles(kPhase, Role::kClifford);
  roles[kT] = roles[kTdg] = Role::kTGate;
  const Legend legend{kWidth, roles, {}, {}};
  Stop stop;
  const Swept found = wide::rebuildRegions(given.gates, legend, Coupling(), family, seed % 2 ? 1e5 : 1e4, stop);
  CHECK(found.improved == 1);
  CHECK(countGates(found.circuit.gates, legend).tGates <= countGates(given.gates, legend).tGates);
  State start;
  for (int i = 0; i < 1 << kWidth; i++) start.emplace_back(random.below(1000), random.below(1000));
  const State wanted = evolved(start, given), reached = evolved(start, found.circuit);
  for (size_t i = 0; i < start.size(); i++) CHECK(std::abs(wanted[i] - reached[i]) < 1e-6);
}

}  // namespace
}  // namespace kernels

int main() {
  using namespace kernels;
  for (uint64_t seed = 0; seed < 10; seed++) {
    checkRebuilding(seed, wide::Family::kClifford, {kH, kS, kSdg, kCx});
    checkRebuilding(seed, wide::Family::kClifford, {kCx});
    checkRebuilding(seed, wide::Family::kCxAndPhases, {kCx, kCx, kCx, kT, kSdg});
  }
}
