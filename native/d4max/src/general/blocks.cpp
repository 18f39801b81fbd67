#include "general/blocks.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>

namespace d4max::general {
namespace {

// Planning is quadratic in these, and the search exponential.
constexpr size_t kMaxMaximised = 2048, kMaxBlocks = 512;
// A table on more variables takes too long to count, let alone once for each assignment.
constexpr size_t kMaxLinks = 24;

class DisjointSets {
 public:
  explicit DisjointSets(int variables) : parents_(variables + 1) { std::iota(parents_.begin(), parents_.end(), 0); }

  int root(int variable) {
    while (parents_[variable] != variable) variable = parents_[variable] = parents_[parents_[variable]];
    return variable;
  }
  void unite(int a, int b) {
    const int first = root(a), second = root(b);
    parents_[std::max(first, second)] = std::min(first, second);
  }

 private:
  std::vector<int> parents_;
};

// A block before it has a place on the path.
struct Group {
  std::vector<size_t> clauses;
  std::vector<int> maximised, others;
};

void sortDistinct(std::vector<int>& variables) {
  std::ranges::sort(variables);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
}

// The variables whose sets a clause joins. Only summed variables may link blocks, and where no maximised variable
// switches a clause, it is counted once with all of its kind around it.
std::vector<int> anchorsOf(const Formula& formula, Clause clause) {
  auto isMaximised = [&](int literal) { return formula.isMaximised(literal); };
  std::vector<int> anchors;
  if (std::ranges::all_of(clause, isMaximised)) return anchors;
  const bool isSwitched = std::ranges::any_of(clause, isMaximised);
  for (int literal : clause) {
    if (!isSwitched || formula.roles[std::abs(literal)] != Role::kSummed) anchors.push_back(std::abs(literal));
  }
  return anchors;
}

// A maximised variable joins another that meets all of its neighbours, for it makes that one's table no wider.
void uniteByNeighbours(const Formula& formula, const std::vector<int>& maximised, const Budget& budget,
                       DisjointSets& sets) {
  std::vector<std::vector<int>> neighbours(formula.variables + 1);
  for (size_t i = 0; i < formula.clauses.size(); i++) {
    for (int literal : formula.clauses[i]) {
      if (!formula.isMaximised(literal)) continue;
      budget.checkTime();
      for (int other : formula.clauses[i]) {
        if (!formula.isMaximised(other)) neighbours[std::abs(literal)].push_back(std::abs(other));
      }
    }
  }
  for (int variable : maximised) sortDistinct(neighbours[variable]);
  for (int variable : maximised) {
    if (neighbours[variable].empty()) continue;
    budget.checkTime();
    for (int other : maximised) {
      if (std::ranges::includes(neighbours[other], neighbours[variable])) sets.unite(variable, other);
    }
  }
}

std::vector<Group> groupsOf(const Formula& formula, const std::vector<int>& maximised, const Budget& budget) {
  DisjointSets sets(formula.variables);
  uniteByNeighbours(formula, maximised, budget, sets);
  std::vector<int> homes(formula.clauses.size());
  for (size_t i = 0; i < homes.size(); i++) {
    for (int anchor : anchorsOf(formula, formula.clauses[i])) {
      if (!homes[i]) homes[i] = anchor;
      sets.unite(homes[i], anchor);
    }
  }
  std::map<int, Group> byRoot;
  for (int variable : maximised) byRoot[sets.root(variable)].maximised.push_back(variable);
  for (size_t i = 0; i < homes.size(); i++) {
    if (!homes[i]) continue;
    Group& group = byRoot[sets.root(homes[i])];
    group.clauses.push_back(i);
    for (int literal : formula.clauses[i]) {
      if (!formula.isMaximised(literal)) group.others.push_back(std::abs(literal));
    }
  }
  std::vector<Group> groups;
  for (auto& [root, group] : byRoot) {
    sortDistinct(group.others);
    groups.push_back(std::move(group));
  }
  return groups;
}

// The end of the path so far.
class Cut {
 public:
  Cut(const Formula& formula, const std::vector<Group>& groups)
      : formula_(formula), usesLeft_(formula.variables + 1), slots_(usesLeft_.size()), numbers_(usesLeft_.size()) {
    for (const Group& group : groups) {
      for (int variable : group.others) usesLeft_[variable]++;
    }
  }

  // The links that the group would open, less those that it would close.
  int growthBy(const Group& group) const {
    int growth = 0;
    for (int variable : group.others) growth += int(usesLeft_[variable] > 1) - int(slots_[variable] != 0);
    return growth;
  }

  // Empty if the block or the cut after it is too wide.
  std::optional<Block> append(const Group& group) {
    Block block{formulaOf(group), group.maximised, {}, {}, {}};
    for (int variable : group.others) {
      if (usesLeft_[variable] == 1) taken_ &= ~slots_[variable];
    }
    for (int variable : group.others) {
      const Slots before = slots_[variable];
      const bool staysOpen = --usesLeft_[variable] > 0;
      if (!before && !staysOpen) continue;
      if (!before) {
        if (size_t(std::popcount(taken_)) == kMaxLinks) return {};
        slots_[variable] = Slots(1) << std::countr_one(taken_);
        taken_ |= slots_[variable];
      }
      block.links.push_back(numbers_[variable]);
      block.slotsBefore.push_back(before);
      block.slotsAfter.push_back(staysOpen ? slots_[variable] : 0);
    }
    if (block.links.size() > kMaxLinks || block.maximised.size() > Block::kMaxMaximised) return {};
    return block;
  }

 private:
  Formula formulaOf(const Group& group) {
    std::vector<int> variables = group.maximised;
    variables.insert(variables.end(), group.others.begin(), group.others.end());
    Formula part(int(variables.size()));
    for (int number = 1; number <= part.variables; number++) {
      const int variable = variables[number - 1];
      numbers_[variable] = number;
      part.roles[number] = formula_.isMaximised(variable) ? Role::kSummed : formula_.roles[variable];
      if (slots_[variable]) continue;
      for (int sign : {1, -1}) part.weights[literalIndex(sign * number)] = formula_.weight(sign * variable);
    }
    for (size_t index : group.clauses) {
      std::vector<int> clause;
      for (int literal : formula_.clauses[index])
        clause.push_back(literal > 0 ? numbers_[literal] : -numbers_[-literal]);
      part.clauses.add(clause);
    }
    return part;
  }

  const Formula& formula_;
  // By variable: the groups yet to come that have it, its slot, and its number in the last block that had it.
  std::vector<int> usesLeft_;
  std::vector<Slots> slots_;
  std::vector<int> numbers_;
  Slots taken_ = 0;
};

}  // namespace

std::optional<std::vector<Block>> findBlocks(const Formula& formula, const Budget& budget) {
  std::vector<int> maximised;
  for (int variable = 1; variable <= formula.variables; variable++) {
    if (formula.isMaximised(variable)) maximised.push_back(variable);
  }
  if (maximised.size() > kMaxMaximised) return {};
  std::vector<Group> groups = groupsOf(formula, maximised, budget);
  auto branches = [](const Group& group) { return !group.maximised.empty(); };
  if (groups.size() > kMaxBlocks || std::ranges::count_if(groups, branches) < 2) return {};

  Cut cut(formula, groups);
  std::vector<Block> blocks;
  // A block is applied once for each assignment of those before it, so among equals one that never branches is first.
  auto rank = [&](const Group& group) { return std::pair(cut.growthBy(group), branches(group)); };
  while (!groups.empty()) {
    budget.checkTime();
    const auto next = std::ranges::min_element(groups, {}, rank);
    auto block = cut.append(*next);
    if (!block) return {};
    blocks.push_back(std::move(*block));
    groups.erase(next);
  }
  return blocks;
}

}  // namespace d4max::general
