// Weighted, projected model counting by DPLL with components and a cache (Sang et al., Cachet).
#pragma once

#include <functional>

#include "general/count_cache.hpp"
#include "support/budget.hpp"

namespace d4max::general {

// Gets an assignment of the listed variables, bit i for the ith, and its count.
using TableVisitor = std::function<void(uint64_t, Value)>;

// Thrown when a Counter has used up its allowance of clause visits.
struct AllowanceSpent {};

class Counter {
 public:
  Counter(const Formula& formula, const Budget& budget, double allowance = std::numeric_limits<double>::infinity())
      : propagator(formula), stack(formula, propagator), formula_(formula), budget_(budget), allowance_(allowance) {}

  // Visits each assignment of `variables` that has a model. No variable of the formula may be maximised.
  void tabulate(const std::vector<int>& variables, const TableVisitor& visit);

  // The count of what was pushed since the marks, leaving out the parts and free variables that are maximised.
  Count countSince(size_t trailSize, const ComponentStack::Mark& mark);
  void checkBudget();
  // Allows this many more clause visits. Each time that they are spent, `renew` gives the next allowance, or 0.
  void allow(double visits, std::function<double()> renew);

  Propagator propagator;
  ComponentStack stack;

 private:
  Count count(Component component);
  void enumerate(const Component& rest, std::span<const int> order, const std::function<void(Value)>& visit);

  const Formula& formula_;
  const Budget& budget_;
  double allowance_;
  std::function<double()> renew_;
  uint64_t nextCheck_ = 0;
  CountCache cache_;
};

}  // namespace d4max::general
