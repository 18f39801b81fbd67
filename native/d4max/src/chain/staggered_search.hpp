// Chains in which unit clauses hold some sites idle in some layers. The layers are then not alike, so a product's least
// depth says little. The row is cut in two instead, and if the target is B·A, then B†·target is in the first part's
// table.
#pragma once

#include <list>

#include "chain/objective.hpp"
#include "chain/staggered_table.hpp"
#include "query.hpp"

namespace d4max::chain {

class StaggeredSearch {
 public:
  // Finds the cheapest sequence that reaches the threshold. False if no site is held idle, if the threshold is not
  // near the largest count, or if the answer needs more than that.
  bool solve(const Formula& formula, const Shape& shape, const Objective& objective, const Query& query,
             const Budget& budget, Answer& answer);
  // Frees the tables, and says whether there were any.
  bool clear();

 private:
  struct Tree {
    Tree(const std::vector<Factor>& factors, int sites) : probed(factors, sites) {}
    ProbedAlphabet probed;
    StaggeredTable root{probed};
  };
  Tree& treeFor(const Objective& objective);

  std::list<Tree> trees_;  // the last used is first
};

}  // namespace d4max::chain
