// Sorts a formula's clauses into a row of layers and a fixed part.
#pragma once

#include <optional>

#include "formula.hpp"

namespace d4max::chain {

struct Layout {
  // A site is a set of selectors of which exactly one is true.
  using Site = std::vector<int>;
  static constexpr int kFixed = -1, kNowhere = -2;

  // The part besides `layer` that mentions a variable: a layer, kFixed or kNowhere.
  int otherPart(int variable, int layer) const {
    return parts[variable].first == layer ? parts[variable].second : parts[variable].first;
  }

  std::vector<std::vector<Site>> layers;
  std::vector<int> order;                    // of the layers, from the end with the lowest selector
  std::vector<std::vector<size_t>> guarded;  // for each selector, the clauses that hold when it is true
  std::vector<size_t> fixedClauses;          // with no selector
  std::vector<size_t> selectorClauses;       // with nothing else
  std::vector<std::pair<int, int>> parts;    // the two at most that mention each other variable
};

// Empty if the formula has another shape.
std::optional<Layout> findLayout(const Formula& formula);

}  // namespace d4max::chain
