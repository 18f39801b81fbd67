// The chain engine, for formulas that choose among the sequences of a row of equal layers.
#pragma once

#include <functional>
#include <list>

#include "chain/scorer.hpp"
#include "chain/staggered_search.hpp"
#include "chain/table.hpp"
#include "query.hpp"

namespace d4max::chain {

class Engine {
 public:
  // False if this engine cannot answer. On LimitReached, `answer` holds the bound that was proven.
  // `formula` needs only the selectors and their clauses. `findShape` gives null if there is no chain.
  bool solve(const Formula& formula, const std::function<const Shape*()>& findShape, const Query& query,
             const Budget& budget, const std::string& cacheFolder, Answer& answer);
  // Drops the tables used longest ago, so that an idle process holds little.
  void trim();

 private:
  struct Search;
  Table& tableFor(const Objective& objective);
  bool answerWith(Search& search);

  StaggeredSearch staggered_;
  std::list<Table> tables_;  // the last used is first
  // Callers ask about one target with ever more layers, so the last bound is kept.
  uint64_t lastQuestion_ = 0;
  double lastWork_ = 0;
  int lastBound_ = 0;
};

}  // namespace d4max::chain
