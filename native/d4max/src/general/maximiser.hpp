// Branches on the maximised variables before any other. A negative factor turns a component's least count into the
// largest product, so each component keeps both of its extremes. No bound prunes: with cancelling weights none is
// cheap.
#pragma once

#include "query.hpp"
#include "support/budget.hpp"

namespace d4max::general {

struct Witness {
  Value value;
  std::vector<int> trueVariables;
};

// The best of the assignments that extend to a model, or the first that reaches the threshold.
std::optional<Witness> maximise(const Formula& formula, const Query& query, const Budget& budget);

}  // namespace d4max::general
