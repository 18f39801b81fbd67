// Keeps the best sequence so far. Its choice does not depend on the order of the candidates, so threads do not change
// it.
#pragma once

#include <atomic>
#include <cmath>
#include <mutex>

#include "chain/columns/images.hpp"

namespace d4max::chain::columns {

class Incumbent {
 public:
  // Where a sequence was found.
  struct Place {
    Node forwards{}, backwards{};
    size_t renaming = 0;
    auto operator<=>(const Place&) const = default;
  };
  struct Winner {
    Sequence sequence;
    double infidelity;
  };

  // With `allowed`, the cheapest sequence of least depth within that infidelity wins. Without, the nearest.
  explicit Incumbent(std::optional<double> allowed) : allowed_(allowed), infidelityOfInterest_(allowed.value_or(1)) {}

  // No sequence with more can win.
  double infidelityOfInterest() const { return infidelityOfInterest_; }
  uint32_t costOfInterest() const { return costOfInterest_; }

  template <class MakeSequence>
  void consider(double infidelity, int depth, const Place& place, MakeSequence makeSequence) {
    if (infidelity > infidelityOfInterest_) return;
    const int64_t error = std::llround(infidelity / kTie);
    const Rank rank{allowed_ ? 0 : error, depth, place.forwards.cost + place.backwards.cost, error, place};
    const std::lock_guard lock(mutex_);
    if (winner_ && rank_ < rank) return;
    winner_ = {makeSequence(), infidelity};
    rank_ = rank;
    if (allowed_) {
      costOfInterest_ = rank.cost;
    } else {
      infidelityOfInterest_ = double(error + 1) * kTie;
    }
  }

  // True if no deeper sequence can win.
  bool isDecided() const { return winner_ && (allowed_ || rank_.error == 0); }
  const std::optional<Winner>& winner() const { return winner_; }

 private:
  // Infidelities are rounded to multiples of this, so that rounding errors do not pick the winner.
  static constexpr double kTie = 1e-12;
  // The least wins.
  struct Rank {
    int64_t errorAboveAll;  // 0 under a threshold, where depth and cost come first
    int depth;
    uint32_t cost;
    int64_t error;
    Place place;
    auto operator<=>(const Rank&) const = default;
  };

  const std::optional<double> allowed_;
  std::atomic<double> infidelityOfInterest_;
  std::atomic<uint32_t> costOfInterest_ = UINT32_MAX;
  std::mutex mutex_;
  std::optional<Winner> winner_;
  Rank rank_{};
};

}  // namespace d4max::chain::columns
