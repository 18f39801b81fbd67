#include "general/counter.hpp"

namespace d4max::general {

void Counter::checkBudget() {
  if (stack.clausesVisited() < nextCheck_) return;
  nextCheck_ = stack.clausesVisited() + 10'000;
  budget_.checkTime();
  if (double(stack.clausesVisited()) <= allowance_) return;
  const double more = renew_ ? renew_() : 0;
  if (more == 0) throw AllowanceSpent();
  allowance_ += more;
}

void Counter::allow(double visits, std::function<double()> renew) {
  allowance_ = double(stack.clausesVisited()) + visits;
  renew_ = std::move(renew);
}

Count Counter::countSince(size_t trailSize, const ComponentStack::Mark& mark) {
  Value product = 1;
  for (size_t i = mark.components, end = stack.parts.size(); i < end; i++) {
    if (formula_.isMaximised(stack.parts[i].branchVariable)) continue;
    const Count part = count(stack.parts[i]);
    if (!part) return {};
    product *= *part;
  }
  for (int literal : std::span(propagator.trail()).subspan(trailSize)) {
    const Value weight = formula_.weight(literal);
    if (weight != Value(1) && formula_.roles[std::abs(literal)] != Role::kProjected) product *= weight;
  }
  for (int variable : std::span(stack.freeVariables).subspan(mark.freeVariables)) {
    if (formula_.roles[variable] == Role::kSummed) product *= formula_.weight(variable) + formula_.weight(-variable);
  }
  return product;
}

Count Counter::count(Component component) {
  if (const Count* known = cache_.find(component.key)) return *known;
  checkBudget();
  const size_t trailSize = propagator.trail().size();
  const auto mark = stack.mark();
  Count total;
  for (int literal : {component.branchVariable, -component.branchVariable}) {
    if (propagator.assume(literal)) {
      stack.split(component);
      if (const Count branch = countSince(trailSize, mark)) total = total.value_or(0) + *branch;
      stack.popTo(mark);
    }
    propagator.undo(trailSize);
    if (total && formula_.roles[component.branchVariable] == Role::kProjected) break;
  }
  cache_.store(component.key, total);
  return total;
}

void Counter::enumerate(const Component& rest, std::span<const int> order, const std::function<void(Value)>& visit) {
  checkBudget();
  while (!order.empty() && propagator.valueOf(order[0])) order = order.subspan(1);
  const auto mark = stack.mark();
  if (order.empty()) {
    stack.split(rest);
    if (const Count total = countSince(0, mark)) visit(*total);
  } else {
    const Component narrowed = stack.narrow(rest);
    const size_t trailSize = propagator.trail().size();
    for (int literal : {order[0], -order[0]}) {
      if (propagator.assume(literal)) enumerate(narrowed, order, visit);
      propagator.undo(trailSize);
    }
  }
  stack.popTo(mark);
}

void Counter::tabulate(const std::vector<int>& variables, const TableVisitor& visit) {
  if (!propagator.isConsistent()) return;
  // A formula tends to mention its variables in an order in which they propagate.
  std::vector<bool> waiting(formula_.variables + 1);
  for (int variable : variables) waiting[variable] = true;
  std::vector<int> order;
  auto take = [&](int variable) {
    if (waiting[variable]) order.push_back(variable);
    waiting[variable] = false;
  };
  for (size_t i = 0; i < formula_.clauses.size() && order.size() < variables.size(); i++) {
    for (int literal : formula_.clauses[i]) take(std::abs(literal));
  }
  for (int variable : variables) take(variable);

  enumerate(stack.whole(), order, [&](Value total) {
    uint64_t bits = 0;
    for (size_t i = 0; i < variables.size(); i++) bits |= uint64_t(propagator.valueOf(variables[i]) > 0) << i;
    visit(bits, total);
  });
}

}  // namespace d4max::general
