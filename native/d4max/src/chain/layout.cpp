#include "chain/layout.hpp"

#include <algorithm>
#include <numeric>

namespace d4max::chain {
namespace {

bool sortClauses(const Formula& formula, Layout& layout) {
  layout.guarded.resize(formula.variables + 1);
  for (size_t i = 0; i < formula.clauses.size(); i++) {
    size_t selectors = 0;
    int guard = 0;
    for (int literal : formula.clauses[i]) {
      if (formula.isMaximised(literal)) selectors++, guard = literal;
    }
    if (selectors == 0) {
      layout.fixedClauses.push_back(i);
    } else if (selectors == formula.clauses[i].size()) {
      layout.selectorClauses.push_back(i);
    } else if (selectors == 1 && guard < 0) {
      layout.guarded[-guard].push_back(i);
    } else {
      return false;
    }
  }
  return true;
}

bool excludeEachOther(Clause selectors, const std::vector<std::vector<int>>& rivals) {
  for (size_t i = 0; i < selectors.size(); i++) {
    const auto& known = rivals[selectors[i]];
    for (int other : selectors.first(i)) {
      if (!std::binary_search(known.begin(), known.end(), other)) return false;
    }
  }
  return true;
}

// Clauses of positive selectors tie them into layers. Gives each selector's layer.
std::optional<std::vector<int>> findLayers(const Formula& formula, Layout& layout) {
  std::vector<int> link(formula.variables + 1);
  std::iota(link.begin(), link.end(), 0);
  auto root = [&](int variable) {
    while (link[variable] != variable) variable = link[variable] = link[link[variable]];
    return variable;
  };
  std::vector<std::vector<int>> rivals(link.size());
  std::vector<Clause> ties;
  for (size_t i : layout.selectorClauses) {
    const Clause clause = formula.clauses[i];
    if (*std::min_element(clause.begin(), clause.end()) > 0) {
      ties.push_back(clause);
      for (int selector : clause) link[root(selector)] = root(clause[0]);
    } else if (clause.size() == 2 && clause[0] < 0 && clause[1] < 0) {
      rivals[-clause[0]].push_back(-clause[1]);
      rivals[-clause[1]].push_back(-clause[0]);
    }
  }
  for (auto& list : rivals) std::sort(list.begin(), list.end());

  std::vector<int> layerOf(link.size(), -1);
  for (int variable = 1; variable <= formula.variables; variable++) {
    if (!formula.isMaximised(variable)) continue;
    int& layer = layerOf[root(variable)];
    if (layer < 0) layer = int(layout.layers.size()), layout.layers.emplace_back();
    layerOf[variable] = layer;
  }
  std::vector<bool> hasSite(link.size());
  for (Clause tie : ties) {
    const bool pinsOneOfSeveral = tie.size() == 1 && !rivals[tie[0]].empty();
    if (pinsOneOfSeveral || !excludeEachOther(tie, rivals)) continue;
    Layout::Site site(tie.begin(), tie.end());
    std::sort(site.begin(), site.end());
    for (int selector : site) hasSite[selector] = true;
    auto& sites = layout.layers[layerOf[site[0]]];
    if (std::find(sites.begin(), sites.end(), site) == sites.end()) sites.push_back(std::move(site));
  }
  for (int variable = 1; variable <= formula.variables; variable++) {
    if (formula.isMaximised(variable) && !(hasSite[variable] && formula.isUnbiased(variable))) return {};
  }
  return layerOf;
}

bool findParts(const Formula& formula, const std::vector<int>& layerOf, Layout& layout) {
  layout.parts.assign(formula.variables + 1, {Layout::kNowhere, Layout::kNowhere});
  auto mention = [&](const std::vector<size_t>& clauses, int part) {
    for (size_t i : clauses) {
      for (int literal : formula.clauses[i]) {
        if (formula.isMaximised(literal)) continue;
        if (part != Layout::kFixed && formula.roles[std::abs(literal)] != Role::kSummed) return false;
        auto& [first, second] = layout.parts[std::abs(literal)];
        if (first == part || second == part) continue;
        if (second != Layout::kNowhere) return false;
        (first == Layout::kNowhere ? first : second) = part;
      }
    }
    return true;
  };
  for (int selector = 1; selector <= formula.variables; selector++) {
    if (!mention(layout.guarded[selector], layerOf[selector])) return false;
  }
  return mention(layout.fixedClauses, Layout::kFixed);
}

bool orderLayers(Layout& layout) {
  std::vector<std::vector<int>> neighbours(layout.layers.size());
  auto meet = [&](int layer, int other) {
    if (layer < 0 || other == Layout::kNowhere) return;
    auto& list = neighbours[layer];
    if (list.size() < 3 && std::find(list.begin(), list.end(), other) == list.end()) list.push_back(other);
  };
  for (const auto& [first, second] : layout.parts) meet(first, second), meet(second, first);
  if (neighbours.size() == 1) {
    layout.order = {0};
    return true;
  }
  for (const auto& list : neighbours) {
    if (list.size() != 2) return false;
  }
  const auto first = std::find_if(neighbours.begin(), neighbours.end(),
                                  [](const auto& list) { return std::min(list[0], list[1]) == Layout::kFixed; });
  if (first == neighbours.end()) return false;
  for (int previous = Layout::kFixed, layer = int(first - neighbours.begin()); layer != Layout::kFixed;) {
    layout.order.push_back(layer);
    const int next = neighbours[layer][neighbours[layer][0] == previous];
    previous = layer;
    layer = next;
  }
  return layout.order.size() == layout.layers.size();
}

}  // namespace

std::optional<Layout> findLayout(const Formula& formula) {
  Layout layout;
  if (!sortClauses(formula, layout)) return {};
  const auto layerOf = findLayers(formula, layout);
  if (!layerOf || !findParts(formula, *layerOf, layout) || !orderLayers(layout)) return {};
  return layout;
}

}  // namespace d4max::chain
