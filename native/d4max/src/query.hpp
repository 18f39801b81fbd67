#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formula.hpp"

namespace d4max {

// What is asked of a formula.
struct Query {
  long double score(Value value) const { return modulus ? std::abs(value) : value.real(); }
  // The slack keeps rounding from hiding a count that equals the threshold.
  long double leastScore() const { return *threshold - std::abs(*threshold) * 2e-14L; }
  bool isReachedBy(Value value) const { return threshold && score(value) >= leastScore(); }

  bool modulus = false;
  std::optional<long double> threshold;
  bool decideOnly = false;  // below the threshold, the maximum is not wanted
};

enum class Status { kReached, kMaximum, kBelowThreshold, kNoModel, kUnknown };

struct Answer {
  Status status = Status::kUnknown;
  std::string engine;
  Value value;
  std::vector<int> trueVariables;  // among the maximised
  std::optional<int> layerBound;   // fewer busy layers than this cannot reach the threshold
  bool exhausted = false;          // nor can any number of such layers
  std::string limit;               // the limit that ended the search
};

}  // namespace d4max
