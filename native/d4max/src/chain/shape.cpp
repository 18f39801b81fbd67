#include "chain/shape.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "chain/walker.hpp"

namespace d4max::chain {
namespace {

struct Site {
  const Layout::Site* selectors;
  int idle;
  std::vector<std::pair<int, int>> wires;  // entering and leaving
  std::vector<int> inner;
};

class Reader {
 public:
  Reader(const Formula& formula, const Layout& layout) : formula_(formula), layout_(layout) {}

  // All but the fixed part and the clauses on selectors.
  std::optional<Shape> read(const Budget& budget) {
    for (size_t position = 0; position < layout_.order.size(); position++) {
      budget.checkTime();
      auto sites = findSites(position);
      if (!sites || !align(*sites, position) || !readFactors(*sites, position)) return {};
      shape_.leaving.clear();
      for (const Site& site : *sites) {
        for (const auto& [in, out] : site.wires) {
          if (position == 0) shape_.entering.push_back(in);
          shape_.leaving.push_back(out);
        }
      }
    }
    return std::move(shape_);
  }

 private:
  std::optional<Site> asIdle(const Layout::Site& selectors, int selector, size_t position) const {
    const int layer = layout_.order[position], before = position ? layout_.order[position - 1] : Layout::kFixed;
    Site site{&selectors, selector, {}, {}};
    std::vector<int> mentioned, cut;
    for (size_t i : layout_.guarded[selector]) {
      for (int literal : formula_.clauses[i]) mentioned.push_back(std::abs(literal));
    }
    std::sort(mentioned.begin(), mentioned.end());
    mentioned.erase(std::unique(mentioned.begin(), mentioned.end()), mentioned.end());
    for (int variable : mentioned) {
      if (variable == selector) continue;
      (layout_.otherPart(variable, layer) == Layout::kNowhere ? site.inner : cut).push_back(variable);
    }
    if (cut.size() != 2 && cut.size() != 4) return {};
    const auto counts = countGuarded(formula_, layout_, selector, cut, site.inner);
    if (!counts) return {};
    std::vector<size_t> order = {0, 1, 2, 3};
    order.resize(cut.size());
    for (size_t partner = 1; partner < cut.size(); partner++) {
      std::swap(order[1], order[partner]);
      auto copies = [&](size_t bits, size_t i) {
        return i >= order.size() || (bits >> order[i] & 1) == (bits >> order[i + 1] & 1);
      };
      bool isIdentity = true;
      for (size_t bits = 0; bits < counts->size(); bits++) {
        isIdentity &= (*counts)[bits] == Complex(copies(bits, 0) && copies(bits, 2));
      }
      if (!isIdentity) continue;
      for (size_t i = 0; i < order.size(); i += 2) {
        int in = cut[std::min(order[i], order[i + 1])], out = cut[std::max(order[i], order[i + 1])];
        if (layout_.otherPart(in, layer) != before) std::swap(in, out);
        const int after = position + 1 < layout_.order.size() ? layout_.order[position + 1] : Layout::kFixed;
        if (layout_.otherPart(in, layer) != before || layout_.otherPart(out, layer) != after) return {};
        if (after != Layout::kFixed && !formula_.isUnbiased(out)) return {};
        site.wires.emplace_back(in, out);
      }
      return site;
    }
    return {};
  }

  std::optional<std::vector<Site>> findSites(size_t position) const {
    const auto& layer = layout_.layers[layout_.order[position]];
    if (layer.size() > Shape::kMaxSites) return {};
    std::vector<Site> sites;
    std::vector<int> owned;
    for (const Layout::Site& selectors : layer) {
      std::optional<Site> site;
      for (size_t i = 0; i < selectors.size() && !site; i++) {
        auto holds = [&](const auto& other) { return std::binary_search(other.begin(), other.end(), selectors[i]); };
        if (std::count_if(layer.begin(), layer.end(), holds) == 1) site = asIdle(selectors, selectors[i], position);
      }
      if (!site) return {};
      owned.insert(owned.end(), site->inner.begin(), site->inner.end());
      for (const auto& [in, out] : site->wires) owned.insert(owned.end(), {in, out});
      sites.push_back(std::move(*site));
    }
    std::sort(owned.begin(), owned.end());
    if (std::adjacent_find(owned.begin(), owned.end()) != owned.end()) return {};
    return sites;
  }

  // Puts the sites and their wires in the order of the layer before, or the first layer's in that of its outputs.
  bool align(std::vector<Site>& sites, size_t position) {
    auto rank = [&](const std::pair<int, int>& wire) {
      return position ? int(std::ranges::find(shape_.leaving, wire.first) - shape_.leaving.begin()) : wire.second;
    };
    for (Site& site : sites) {
      std::sort(site.wires.begin(), site.wires.end(), [&](auto a, auto b) { return rank(a) < rank(b); });
    }
    std::sort(sites.begin(), sites.end(), [&](auto& a, auto& b) { return rank(a.wires[0]) < rank(b.wires[0]); });
    if (position == 0) shape_.sites = int(sites.size()), shape_.wiresPerSite = int(sites[0].wires.size());
    int expected = 0;
    for (const Site& site : sites) {
      if (int(site.wires.size()) != shape_.wiresPerSite) return false;
      for (const auto& wire : site.wires) {
        if (position && rank(wire) != expected++) return false;
      }
    }
    return int(sites.size()) == shape_.sites;
  }

  std::optional<Factor> readFactor(int selector, const std::vector<int>& on, const std::vector<Site>& sites) const {
    std::vector<int> cut, leaving, inner;
    for (int site : on) {
      for (const auto& [in, out] : sites[site].wires) cut.push_back(in), leaving.push_back(out);
      inner.insert(inner.end(), sites[site].inner.begin(), sites[site].inner.end());
    }
    cut.insert(cut.end(), leaving.begin(), leaving.end());
    auto counts = countGuarded(formula_, layout_, selector, cut, inner);
    if (!counts) return {};
    Factor factor{on, Matrix(size_t(1) << leaving.size()), formula_.costs[selector]};
    factor.matrix.entries = std::move(*counts);
    return factor;
  }

  bool readFactors(const std::vector<Site>& sites, size_t position) {
    Shape::Selectors& selectors = shape_.layers.emplace_back();
    std::map<int, std::vector<int>> sitesOf;
    for (int i = 0; i < shape_.sites; i++) {
      selectors.idle.push_back(sites[i].idle);
      for (int selector : *sites[i].selectors) {
        if (selector != sites[i].idle) sitesOf[selector].push_back(i);
      }
    }
    if (position && sitesOf.size() != shape_.factors.size()) return false;
    selectors.factors.resize(sitesOf.size());
    for (const auto& [selector, on] : sitesOf) {
      const auto factor = readFactor(selector, on, sites);
      if (!factor) return false;
      if (position == 0) shape_.factors.push_back(*factor);
      size_t i = 0;
      for (; i < shape_.factors.size(); i++) {
        const Factor& known = shape_.factors[i];
        if (selectors.factors[i] || known.sites != on || known.cost != factor->cost) continue;
        if (areClose(known.matrix, factor->matrix, 1e-14)) break;
      }
      if (i == shape_.factors.size()) return false;
      selectors.factors[i] = selector;
    }
    return true;
  }

  const Formula& formula_;
  const Layout& layout_;
  Shape shape_;
};

// All that Reader looks at.
std::vector<int> signatureOf(const Formula& formula, const Layout& layout) {
  std::vector<int> signature = {int(layout.order.size())};
  auto add = [&](std::span<const int> numbers) {
    signature.push_back(int(numbers.size()));
    signature.insert(signature.end(), numbers.begin(), numbers.end());
  };
  for (int layer : layout.order) {
    add(std::array{layer, int(layout.layers[layer].size())});
    for (const Layout::Site& site : layout.layers[layer]) add(site);
  }
  for (int variable = 1; variable <= formula.variables; variable++) {
    const auto [first, second] = layout.parts[variable];
    if (first < 0 && !formula.isMaximised(variable)) continue;
    add(std::array{variable, first, second, int(formula.costs[variable]), int(formula.isUnbiased(variable)),
                   int(layout.guarded[variable].size())});
    for (size_t i : layout.guarded[variable]) add(formula.clauses[i]);
    for (int sign : {1, -1}) add(std::bit_cast<std::array<int, 4>>(Complex(formula.weight(sign * variable))));
  }
  return signature;
}

}  // namespace

std::optional<Shape> readLayers(const Formula& formula, const Layout& layout, const Budget& budget) {
  auto shape = Reader(formula, layout).read(budget);
  if (shape) shape->selectorClauses = layout.selectorClauses;
  return shape;
}

std::optional<Shape> ShapeFinder::find(const Formula& formula, const Budget& budget) {
  const auto layout = findLayout(formula);
  if (!layout) return {};
  if (auto signature = signatureOf(formula, *layout); signature != lastSignature_) {
    lastLayers_ = Reader(formula, *layout).read(budget);
    lastSignature_ = std::move(signature);
  }
  auto shape = lastLayers_;
  if (!shape) return {};
  shape->fixed = countFixed(formula, *layout, shape->entering, shape->leaving, budget);
  shape->selectorClauses = layout->selectorClauses;
  return shape;
}

std::optional<std::vector<int>> Shape::selectorsFor(const Formula& formula, const Sequence& sequence) const {
  std::vector<char> isTrue(formula.variables + 1);
  for (const Selectors& layer : layers) {
    for (int selector : layer.idle) isTrue[selector] = true;
  }
  std::vector<size_t> firstFree(sites);
  for (uint32_t factor : sequence) {
    size_t layer = 0;
    for (int site : factors[factor].sites) layer = std::max(layer, firstFree[site]);
    isTrue[layers[layer].factors[factor]] = true;
    for (int site : factors[factor].sites) isTrue[layers[layer].idle[site]] = false, firstFree[site] = layer + 1;
  }
  for (size_t i : selectorClauses) {
    const Clause clause = formula.clauses[i];
    if (std::none_of(clause.begin(), clause.end(), [&](int l) { return isTrue[std::abs(l)] == (l > 0); })) return {};
  }
  std::vector<int> selectors;
  for (int variable = 1; variable <= formula.variables; variable++) {
    if (isTrue[variable]) selectors.push_back(variable);
  }
  return selectors;
}

Complex Shape::count(const Sequence& sequence) const {
  std::vector<SparseMatrix> transposed;
  for (auto factor = sequence.rbegin(); factor != sequence.rend(); ++factor) {
    transposed.emplace_back(factors[*factor], sites, wiresPerSite, true);
  }
  // Four rows of the product at a time, and only those that the fixed part asks for.
  const size_t size = size_t(1) << sites * wiresPerSite;
  std::map<size_t, std::vector<const FixedEntry*>> groups;
  for (const FixedEntry& entry : fixed) groups[entry.leaving / 4].push_back(&entry);
  Complex total = 0;
  for (const auto& [group, entries] : groups) {
    Vectors rows(size, 4), next = rows;
    for (size_t row = 4 * group; row < std::min(size, 4 * group + 4); row++) rows.set(row, row % 4, 1);
    for (const SparseMatrix& matrix : transposed) {
      kKernels.apply(matrix, rows.packs.data(), next.packs.data(), 1);
      rows.packs.swap(next.packs);
    }
    for (const FixedEntry* entry : entries) total += entry->value * rows.get(entry->entering, entry->leaving % 4);
  }
  return total;
}

}  // namespace d4max::chain
