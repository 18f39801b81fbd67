// Replacements for blocks of CX and phases, from the parity tables.
#pragma once

#include <limits>

#include "parities/fitting.hpp"
#include "sweep/sweep.hpp"

namespace kernels {

class ParityReplacer : public Replacer {
 public:
  ParityReplacer(const Legend& legend, const Coupling& coupling, parities::Fitter& fitter)
      : coupling_(coupling), fitter_(fitter) {
    takes.resize(legend.roles.size());
    for (Label label : {kCx, kT, kS, kSdg, kTdg}) takes[label] = true;
    maxDepths = {0, 8, 16, 16};
    maxSlack = std::numeric_limits<int32_t>::max();
  }

  void propose(const Block& block, std::vector<Replacement>& replacements) override {
    if (block.wires.size() == 1) return;
    const auto phases = parities::PhaseBlock::of(block.gates);
    if (const Gates* gates = fitter_.fit(phases, block.arrivals, block.tails, coupling_.among(block.wires))) {
      replacements.push_back({*gates, 0});
    }
  }

 private:
  const Coupling& coupling_;
  parities::Fitter& fitter_;
};

}  // namespace kernels
