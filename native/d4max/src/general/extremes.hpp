// A negative factor turns a component's least count into the largest product, so a component keeps both extremes.
#pragma once

#include "query.hpp"

namespace d4max::general {

struct Witness {
  Value value;
  std::vector<int> trueVariables;
};

struct Extremes {
  Witness least, most;
};

// Empty if there is no model.
using Outcome = std::optional<Extremes>;

inline void include(Outcome& outcome, const Witness& witness, const Query& query) {
  if (!outcome) {
    outcome = {witness, witness};
  } else if (query.score(witness.value) > query.score(outcome->most.value)) {
    outcome->most = witness;
  } else if (query.score(witness.value) < query.score(outcome->least.value)) {
    outcome->least = witness;
  }
}

// `outside` is the factor that the rest of the formula adds, where that is settled.
inline bool reachesThreshold(const Outcome& outcome, const std::optional<Value>& outside, const Query& query) {
  if (!outcome || !outside) return false;
  return query.isReachedBy(*outside * outcome->most.value) || query.isReachedBy(*outside * outcome->least.value);
}

}  // namespace d4max::general
