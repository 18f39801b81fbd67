#pragma once

#include "chain/engine.hpp"
#include "chain/kept_layers.hpp"
#include "io/options.hpp"
#include "query.hpp"

namespace d4max {

// The start of many formulas, with what the chain engine has learnt of it.
struct FirstPart {
  Formula formula;
  chain::KeptLayers layers;
};

// Picks the engine for each formula, and keeps the chain engine's tables between them.
class Solver {
 public:
  static Query queryFor(bool hasComplexWeights, const Options& options);
  Answer solve(const Formula& formula, const Options& options);
  // Answers as for joined(first.formula, rest).
  Answer solve(FirstPart& first, const Formula& rest, const Options& options);

 private:
  void runEngines(const Formula& formula, const Query& query, const Budget& budget, const Options& options,
                  Answer& answer);
  Answer withinLimits(const Query& query, const Options& options,
                      const std::function<void(const Budget&, Answer&)>& search);

  chain::ShapeFinder shapes_;
  chain::Engine chain_;
};

}  // namespace d4max
