// Unit propagation with two watched literals for each clause (Moskewicz et al., Chaff).
#pragma once

#include <vector>

#include "formula.hpp"

namespace d4max::general {

class Propagator {
 public:
  explicit Propagator(const Formula& formula);

  // False if the formula's own unit clauses lead to a conflict.
  bool isConsistent() const { return consistent_; }
  // Sets an unassigned literal and all that follows. False on a conflict; either way undo() takes it back.
  bool assume(int literal);
  void undo(size_t trailSize);

  // 1 for true, -1 for false, 0 for unassigned.
  int valueOf(int literal) const { return values_[offset_ + literal]; }
  const int8_t* values() const { return values_.data() + offset_; }  // by literal
  const std::vector<int>& trail() const { return trail_; }

 private:
  struct Watch {
    int blocker;
    uint32_t start;  // of the clause in literals_, which ends with 0; kBinary if the blocker is all that is left
  };
  static constexpr uint32_t kBinary = ~0u;

  void assign(int literal);
  bool visitWatches(int falsified);

  int offset_;
  std::vector<int8_t> values_;
  std::vector<std::vector<Watch>> watches_;
  std::vector<int> literals_, trail_;
  bool consistent_ = true;
};

}  // namespace d4max::general
