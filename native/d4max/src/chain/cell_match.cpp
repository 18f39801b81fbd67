#include "chain/cell_match.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>

#include "chain/cell_filter.hpp"

namespace d4max::chain {
namespace {

constexpr size_t kLookAhead = 24;

// Thrown to stop all threads.
struct TooManySurvivors {};

Grid gridFor(const Frontier& smaller, const Frontier& larger, double distance) {
  const double drift = smaller.tree().driftAt(distance) + larger.tree().driftAt(0);
  // Wide cells save look-ups, and narrow ones false survivors.
  const double cells = 3e4 * double(1 + smaller.size());
  const double dimensions = smaller.rows() == 2 ? 3 : 4;
  const double narrowest = std::max(8 * drift, 0x1p-14);  // an axis has 16 bits
  const double width = std::max(smaller.tree().spread() / std::pow(cells, 1 / dimensions), narrowest);
  return {.density = float(1 / width), .margin = float(drift / width)};
}

CellFilter filterOf(const Frontier& frontier, Grid grid, const Budget& budget) {
  CellFilter filter(size_t(2 * double(frontier.size()) * std::pow(1 + 2 * grid.margin, 4)));
  frontier.stream(grid, budget, [&](std::span<const HashedChild> hashes) {
    for (size_t i = 0; i < std::min(kLookAhead, hashes.size()); i++) filter.prefetch(hashes[i].cell);
    for (size_t i = 0; i < hashes.size(); i++) {
      if (i + kLookAhead < hashes.size()) filter.prefetch(hashes[i + kLookAhead].cell);
      filter.add(hashes[i].cell);
    }
  });
  return filter;
}

// With room enough that next to no other cell passes.
CellFilter filterOf(const Buffer<HashedChild>& hashes) {
  CellFilter filter(8 * hashes.size());
  for (const HashedChild& hash : hashes) filter.add(hash.cell);
  return filter;
}

// The hashes of a frontier that pass a filter, in any order.
Buffer<HashedChild> sift(const Frontier& frontier, Grid grid, const CellFilter& filter, size_t most,
                         const Budget& budget) {
  Buffer<HashedChild> survivors;
  std::mutex mutex;
  frontier.stream(grid, budget, [&](std::span<const HashedChild> hashes) {
    std::vector<HashedChild> passed;
    for (size_t i = 0; i < std::min(kLookAhead, hashes.size()); i++) filter.prefetch(hashes[i].cell);
    for (size_t i = 0; i < hashes.size(); i++) {
      if (i + kLookAhead < hashes.size()) filter.prefetch(hashes[i + kLookAhead].cell);
      if (filter.mayHold(hashes[i].cell)) passed.push_back(hashes[i]);
    }
    const std::lock_guard lock(mutex);
    if (survivors.size() + passed.size() > most) throw TooManySurvivors();
    survivors.insert(survivors.end(), passed.begin(), passed.end());
  });
  return survivors;
}

void keepThoseIn(const CellFilter& filter, Buffer<HashedChild>& hashes) {
  std::erase_if(hashes, [&](const HashedChild& hash) { return !filter.mayHold(hash.cell); });
}

Buffer<Child> childrenOf(const Buffer<HashedChild>& hashes) {
  Buffer<Child> children(hashes.size());
  std::ranges::transform(hashes, children.begin(), &HashedChild::child);
  std::ranges::sort(children);
  children.erase(std::unique(children.begin(), children.end()), children.end());
  return children;
}

}  // namespace

std::optional<Matches> matchCells(const Frontier& outer, const Frontier& inner, double distance, size_t most,
                                  const Budget& budget) try {
  const bool isOuterSmaller = outer.size() < inner.size();
  const Frontier &smaller = isOuterSmaller ? outer : inner, &larger = isOuterSmaller ? inner : outer;
  // One side's margin is enough, and costs less on the smaller.
  const Grid wide = gridFor(smaller, larger, distance), sharp{.density = wide.density, .margin = 0};
  auto hits = sift(larger, sharp, filterOf(smaller, wide, budget), most, budget);
  if (hits.empty()) return Matches();
  auto partners = sift(smaller, wide, filterOf(hits), most, budget);
  // Each round leaves a far smaller share of those that passed by chance.
  keepThoseIn(filterOf(partners), hits);
  keepThoseIn(filterOf(hits), partners);
  return Matches{.outer = childrenOf(isOuterSmaller ? partners : hits),
                 .inner = childrenOf(isOuterSmaller ? hits : partners)};
} catch (const TooManySurvivors&) {
  return {};
}

}  // namespace d4max::chain
