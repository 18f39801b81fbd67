// Counts the models of a part of a formula for each assignment of its cut.
#pragma once

#include <optional>

#include "chain/layout.hpp"
#include "chain/matrix.hpp"
#include "support/budget.hpp"
#include "support/memory.hpp"

namespace d4max::chain {

// The counts of the clauses that a selector guards, summed over `inner`. Bit i of an index is the value of cut[i].
// Empty if the clauses mention any other variable, or take too long.
std::optional<std::vector<Complex>> countGuarded(const Formula& formula, const Layout& layout, int selector,
                                                 const std::vector<int>& cut, const std::vector<int>& inner);

// A count of the fixed part, for the values that enter the first layer and leave the last.
struct FixedEntry {
  uint32_t entering, leaving;
  Complex value;
};

// Gathers the fixed part as a formula of its own, with its variables numbered anew.
class FixedPart {
 public:
  // It will get `count` variables, none above `highest`.
  FixedPart(int highest, size_t count) : formula_(int(count)), renamed_(highest + 1) {}

  void addVariable(const Formula& source, int variable);
  void addClause(Clause clause);
  Buffer<FixedEntry> count(const std::vector<int>& entering, const std::vector<int>& leaving,
                           const Budget& budget) const;

 private:
  Formula formula_;
  std::vector<int> renamed_, clause_;
  int added_ = 0;
};

Buffer<FixedEntry> countFixed(const Formula& formula, const Layout& layout, const std::vector<int>& entering,
                              const std::vector<int>& leaving, const Budget& budget);

}  // namespace d4max::chain
