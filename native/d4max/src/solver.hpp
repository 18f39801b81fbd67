#pragma once

#include "chain/engine.hpp"
#include "io/options.hpp"
#include "query.hpp"

namespace d4max {

// Picks the engine for each formula, and keeps the chain engine's tables between them.
class Solver {
 public:
  static Query queryFor(const Formula& formula, const Options& options);
  Answer solve(const Formula& formula, const Options& options);

 private:
  chain::Engine chain_;
};

}  // namespace d4max
