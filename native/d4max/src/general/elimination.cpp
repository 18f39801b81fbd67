#include "general/elimination.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace d4max::general {
namespace {

using Entry = std::complex<double>;

// Bit i of an index is the value of scope[i].
struct Table {
  std::vector<int> scope;
  Buffer<Entry> entries;
};

Table tableOf(Clause clause) {
  Table table{{}, Buffer<Entry>(size_t(1) << clause.size(), 1)};
  size_t falsifying = 0;
  for (int literal : clause) {
    falsifying |= size_t(literal < 0) << table.scope.size();
    table.scope.push_back(std::abs(literal));
  }
  table.entries[falsifying] = 0;
  return table;
}

Table weightsOf(const Formula& formula, int variable) {
  return {{variable}, {Entry(formula.weight(-variable)), Entry(formula.weight(variable))}};
}

std::vector<int> jointScope(std::span<const Table> tables, int without) {
  std::vector<int> scope;
  for (auto table = tables.rbegin(); table != tables.rend(); ++table) {
    for (int variable : table->scope) {
      if (variable != without && std::find(scope.begin(), scope.end(), variable) == scope.end()) {
        scope.push_back(variable);
      }
    }
  }
  return scope;
}

size_t strideOf(const Table& table, int variable) {
  const auto at = std::find(table.scope.begin(), table.scope.end(), variable);
  return at == table.scope.end() ? 0 : size_t(1) << (at - table.scope.begin());
}

// Where each assignment of `variables` stands in a table.
std::vector<size_t> offsetsOf(const Table& table, std::span<const int> variables) {
  std::vector<size_t> offsets(size_t(1) << variables.size());
  for (size_t bit = 0; bit < variables.size(); bit++) {
    const size_t half = size_t(1) << bit, stride = strideOf(table, variables[bit]);
    for (size_t i = 0; i < half; i++) offsets[half + i] = offsets[i] + stride;
  }
  return offsets;
}

// The product of the tables over `scope`, summed over the variable `summed` unless that is 0.
Table product(std::span<const Table> tables, std::vector<int> scope, int summed, const Budget& budget) {
  const size_t lowBits = std::min<size_t>(scope.size(), 9), run = size_t(1) << lowBits;
  std::vector<std::vector<size_t>> low, high;
  for (const Table& table : tables) {
    low.push_back(offsetsOf(table, std::span(scope).first(lowBits)));
    high.push_back(offsetsOf(table, std::span(scope).subspan(lowBits)));
  }
  Table result{scope, Buffer<Entry>(size_t(1) << scope.size())};
  std::vector<Entry> terms(run);
  for (size_t block = 0; block < result.entries.size() / run; block++) {
    if (block % 1024 == 1023) budget.checkTime();
    for (size_t value = 0; value < (summed ? 2u : 1u); value++) {
      std::fill(terms.begin(), terms.end(), 1);
      for (size_t t = 0; t < tables.size(); t++) {
        const Entry* source = &tables[t].entries[high[t][block] + value * strideOf(tables[t], summed)];
        for (size_t i = 0; i < run; i++) terms[i] *= source[low[t][i]];
      }
      for (size_t i = 0; i < run; i++) result.entries[block * run + i] += terms[i];
    }
  }
  return result;
}

// Multiplies small tables among themselves first, so that few are read for each entry of a large result.
void mergeSmall(std::vector<Table>& tables, size_t resultWidth, const Budget& budget) {
  std::stable_sort(tables.begin(), tables.end(),
                   [](const Table& a, const Table& b) { return a.scope.size() < b.scope.size(); });
  size_t count = 0;
  while (count < tables.size() && jointScope(std::span(tables).first(count + 1), 0).size() + 2 <= resultWidth) count++;
  if (count < 2) return;
  const auto small = std::span(tables).first(count);
  tables[count - 1] = product(small, jointScope(small, 0), 0, budget);
  tables.erase(tables.begin(), tables.begin() + std::ptrdiff_t(count) - 1);
}

// Moves the table's magnitude into the returned factor, whose range is wider.
long double normalise(Table& table) {
  double largest = 0;
  for (const Entry& entry : table.entries)
    largest = std::max({largest, std::abs(entry.real()), std::abs(entry.imag())});
  if (!std::isnormal(largest) || (largest > 0x1p-8 && largest < 0x1p8)) return 1;
  const double factor = std::ldexp(1, std::ilogb(largest));
  for (Entry& entry : table.entries) entry /= factor;
  return factor;
}

}  // namespace

void eliminate(const Formula& formula, const ClauseList& clauses, const EliminationOrder& order,
               const std::vector<int>& kept, Value scale, const Budget& budget, const TableVisitor& visit) {
  const size_t last = order.variables.size();
  std::vector<size_t> position(formula.variables + 1, last);
  for (size_t i = 0; i < last; i++) position[order.variables[i]] = i;
  auto bucketOf = [&](std::span<const int> literals) {
    size_t first = last;
    for (int literal : literals) first = std::min(first, position[std::abs(literal)]);
    return first;
  };
  std::vector<std::vector<size_t>> clausesIn(last + 1);
  for (size_t i = 0; i < clauses.size(); i++) clausesIn[bucketOf(clauses[i])].push_back(i);

  std::vector<std::vector<Table>> buckets(last + 1);
  auto take = [&](size_t i, std::span<const int> weighted) {
    std::vector<Table> tables = std::move(buckets[i]);
    for (size_t clause : clausesIn[i]) tables.push_back(tableOf(clauses[clause]));
    for (int variable : weighted) {
      if (!formula.isUnbiased(variable)) scale *= normalise(tables.emplace_back(weightsOf(formula, variable)));
    }
    return tables;
  };
  for (size_t i = 0; i < last; i++) {
    budget.checkTime();
    const int variable = order.variables[i];
    std::vector<Table> tables = take(i, {&variable, 1});
    mergeSmall(tables, jointScope(tables, variable).size(), budget);
    Table result = product(tables, jointScope(tables, variable), variable, budget);
    scale *= normalise(result);
    if (result.scope.empty()) {
      scale *= Value(result.entries[0]);
    } else {
      buckets[bucketOf(result.scope)].push_back(std::move(result));
    }
  }
  const Table result = product(take(last, kept), kept, 0, budget);
  for (size_t bits = 0; bits < result.entries.size(); bits++) {
    if (const Value count = scale * Value(result.entries[bits]); count != Value(0)) visit(bits, count);
  }
}

}  // namespace d4max::general
