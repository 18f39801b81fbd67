#include "general/propagator.hpp"

#include <algorithm>

namespace d4max::general {

Propagator::Propagator(const Formula& formula)
    : offset_(formula.variables), values_(2 * size_t(offset_) + 1), watches_(values_.size()) {
  for (size_t i = 0; i < formula.clauses.size(); i++) {
    const Clause clause = formula.clauses[i];
    if (clause.size() < 2) continue;
    const uint32_t start = clause.size() == 2 ? kBinary : uint32_t(literals_.size());
    if (start != kBinary) {
      literals_.insert(literals_.end(), clause.begin(), clause.end());
      literals_.push_back(0);
    }
    watches_[offset_ + clause[0]].push_back({clause[1], start});
    watches_[offset_ + clause[1]].push_back({clause[0], start});
  }
  for (size_t i = 0; i < formula.clauses.size() && consistent_; i++) {
    const Clause clause = formula.clauses[i];
    if (clause.empty()) consistent_ = false;
    if (clause.size() == 1) consistent_ = valueOf(clause[0]) ? valueOf(clause[0]) > 0 : assume(clause[0]);
  }
}

void Propagator::assign(int literal) {
  values_[offset_ + literal] = 1;
  values_[offset_ - literal] = -1;
  trail_.push_back(literal);
}

bool Propagator::assume(int literal) {
  size_t next = trail_.size();
  assign(literal);
  while (next < trail_.size()) {
    if (!visitWatches(-trail_[next++])) return false;
  }
  return true;
}

bool Propagator::visitWatches(int falsified) {
  auto& watches = watches_[offset_ + falsified];
  for (size_t i = 0; i < watches.size(); i++) {
    Watch& watch = watches[i];
    if (valueOf(watch.blocker) > 0) continue;
    if (watch.start != kBinary) {
      int* clause = &literals_[watch.start];
      if (clause[0] == falsified) std::swap(clause[0], clause[1]);
      watch.blocker = clause[0];
      if (valueOf(clause[0]) > 0) continue;
      int* other = clause + 2;
      while (*other && valueOf(*other) < 0) other++;
      if (*other) {
        std::swap(clause[1], *other);
        watches_[offset_ + clause[1]].push_back(watch);
        watches[i--] = watches.back();
        watches.pop_back();
        continue;
      }
    }
    if (valueOf(watch.blocker) < 0) return false;
    assign(watch.blocker);
  }
  return true;
}

void Propagator::undo(size_t trailSize) {
  for (; trail_.size() > trailSize; trail_.pop_back()) {
    values_[offset_ + trail_.back()] = values_[offset_ - trail_.back()] = 0;
  }
}

}  // namespace d4max::general
