#include "general/elimination_order.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

namespace d4max::general {
namespace {

class Graph {
 public:
  explicit Graph(int variables) : neighbours(variables + 1), marks_(variables + 1) {}

  void connectAll(std::span<const int> literals) {
    for (int a : literals) {
      auto& list = neighbours[std::abs(a)];
      for (int b : literals) {
        const auto at = std::lower_bound(list.begin(), list.end(), std::abs(b));
        if (a != b && (at == list.end() || *at != std::abs(b))) list.insert(at, std::abs(b));
      }
    }
  }

  size_t missingEdges(int variable) {
    const auto& list = neighbours[variable];
    stamp_++;
    for (int other : list) marks_[other] = stamp_;
    size_t present = 0;
    for (int other : list) {
      for (int third : neighbours[other]) present += marks_[third] == stamp_;
    }
    return (list.size() * list.size() - list.size() - present) / 2;
  }

  std::vector<std::vector<int>> neighbours;

 private:
  std::vector<uint64_t> marks_;
  uint64_t stamp_ = 0;
};

}  // namespace

std::optional<EliminationOrder> findEliminationOrder(const ClauseList& clauses, int variables,
                                                     const std::vector<int>& kept, size_t maxWidth,
                                                     const Budget& budget) {
  Graph graph(variables);
  std::vector<bool> waiting(variables + 1);
  for (size_t i = 0; i < clauses.size(); i++) {
    if (clauses[i].size() > maxWidth) return {};
    graph.connectAll(clauses[i]);
    for (int literal : clauses[i]) waiting[std::abs(literal)] = true;
  }
  for (int variable : kept) waiting[variable] = false;

  using Rank = std::tuple<size_t, size_t, int>;
  std::set<Rank> queue;
  std::vector<Rank> ranks(variables + 1);
  auto rank = [&](int variable) {
    if (!waiting[variable]) return;
    queue.erase(ranks[variable]);
    const size_t degree = graph.neighbours[variable].size();
    queue.insert(ranks[variable] = {degree > maxWidth ? SIZE_MAX : graph.missingEdges(variable), degree, variable});
  };
  for (int variable = 1; variable <= variables; variable++) rank(variable);

  EliminationOrder order;
  while (!queue.empty()) {
    budget.checkTime();
    const auto [missing, degree, variable] = queue.extract(queue.begin()).value();
    if (degree > maxWidth) return {};
    waiting[variable] = false;
    order.variables.push_back(variable);
    order.entries += std::ldexp(1, int(degree));
    const std::vector<int> around = std::move(graph.neighbours[variable]);
    for (int other : around) std::erase(graph.neighbours[other], variable);
    std::set<int> affected(around.begin(), around.end());
    if (missing) {
      graph.connectAll(around);
      for (int other : around) affected.insert(graph.neighbours[other].begin(), graph.neighbours[other].end());
    }
    for (int other : affected) rank(other);
  }
  return order;
}

}  // namespace d4max::general
