// Branches on the maximised variables before any other, with components and a cache, and in turns with a search by
// blocks. No bound prunes: with cancelling weights none is cheap.
#pragma once

#include "general/extremes.hpp"
#include "support/budget.hpp"

namespace d4max::general {

// The best of the assignments that extend to a model, or the first that reaches the threshold.
std::optional<Witness> maximise(const Formula& formula, const Query& query, const Budget& budget);

}  // namespace d4max::general
