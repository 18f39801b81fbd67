// Scores the sequences that the joins propose by their true product, and keeps the best. Its choice does not depend on
// the order in which they come, so threads do not change the answer.
#pragma once

#include <atomic>
#include <mutex>

#include "chain/alphabet.hpp"
#include "chain/objective.hpp"

namespace d4max::chain {

// Where a sequence was found.
struct Origin {
  int depth;
  uint32_t cost;
  uint32_t place[3];  // not a std::array, which has no <=> before libc++ 17
  auto operator<=>(const Origin&) const = default;
};

class Scorer {
 public:
  // With a least score, the cheapest sequence that has it wins. Without, the highest score, and then the earliest
  // origin.
  Scorer(const Objective& objective, const Alphabet& alphabet, std::optional<double> leastScore);

  // Sequences with a larger infidelity cannot win.
  double infidelityOfInterest() const { return infidelity_; }
  std::optional<double> leastScore() const { return leastScore_; }
  bool mayWin(const Origin& origin) const;
  void consider(const Sequence& sequence, const Origin& origin);

  struct Winner {
    Sequence sequence;
    Origin origin;
    double score;
  };
  const std::optional<Winner>& winner() const { return winner_; }

 private:
  bool beats(double score, const Origin& origin) const;

  const Objective& objective_;
  const Alphabet& alphabet_;
  const std::optional<double> leastScore_;
  const double rounding_;
  std::atomic<double> infidelity_;
  bool scoresBreakTies_;
  mutable std::mutex mutex_;
  std::optional<Winner> winner_;
};

}  // namespace d4max::chain
