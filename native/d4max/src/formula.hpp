#pragma once

#include <complex>
#include <cstdint>
#include <span>
#include <vector>

namespace d4max {

// Extended precision, for its range: a count over a few thousand variables overflows a double.
using Value = std::complex<long double>;

// A variable is a number from 1, and a literal is a variable or its negative, as in DIMACS.
using Clause = std::span<const int>;

enum class Role : uint8_t { kMaximised, kSummed, kProjected };

inline size_t literalIndex(int literal) { return literal > 0 ? 2 * size_t(literal) : 2 * size_t(-literal) + 1; }

class ClauseList {
 public:
  size_t size() const { return starts_.size() - 1; }
  Clause operator[](size_t i) const { return {literals_.data() + starts_[i], starts_[i + 1] - starts_[i]}; }
  void add(Clause clause) {
    literals_.insert(literals_.end(), clause.begin(), clause.end());
    starts_.push_back(literals_.size());
  }

 private:
  std::vector<int> literals_;
  std::vector<size_t> starts_{0};
};

// No clause repeats a variable.
struct Formula {
  explicit Formula(int count = 0)
      : variables(count), roles(count + 1, Role::kProjected), weights(2 * size_t(count) + 2, 1), costs(count + 1, 1) {}

  Value weight(int literal) const { return weights[literalIndex(literal)]; }
  bool isUnbiased(int variable) const { return weight(variable) == Value(1) && weight(-variable) == Value(1); }
  bool isMaximised(int literal) const { return roles[std::abs(literal)] == Role::kMaximised; }

  int variables;
  ClauseList clauses;
  std::vector<Role> roles;
  std::vector<Value> weights;
  std::vector<uint32_t> costs;  // breaks the chain engine's ties
  bool hasComplexWeights = false;
};

// `rest` numbers its variables on from those of `first`, and declares nothing of those.
Formula joined(const Formula& first, const Formula& rest);

}  // namespace d4max
