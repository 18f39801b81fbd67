#include "chain/columns/renamings.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace d4max::chain::columns {
namespace {

// Every permutation of the moved sites is tried, and six have 720.
constexpr int kMaxMovedSites = 6;

uint32_t withBitsMoved(size_t index, const std::vector<int>& places) {
  uint32_t moved = 0;
  for (size_t bit = 0; bit < places.size(); bit++) moved |= uint32_t(index >> bit & 1) << places[bit];
  return moved;
}

// The number of the factor that this one becomes.
std::optional<uint32_t> renamed(const Factor& factor, const std::vector<int>& newSites, bool conjugates,
                                const std::vector<Factor>& factors) {
  const uint32_t sites = withBitsMoved(factor.siteMask(), newSites);
  std::vector<int> places;
  for (int site : factor.sites) places.push_back(std::popcount(sites & ((1u << newSites[site]) - 1)));
  Matrix matrix(factor.matrix.size);
  for (size_t row = 0; row < matrix.size; row++) {
    for (size_t column = 0; column < matrix.size; column++) {
      const Complex entry = factor.matrix(row, column);
      matrix(withBitsMoved(row, places), withBitsMoved(column, places)) = conjugates ? conj(entry) : entry;
    }
  }
  const auto match = std::ranges::find_if(factors, [&](const Factor& other) {
    return other.cost == factor.cost && other.siteMask() == sites && differByPhase(other.matrix, matrix);
  });
  if (match == factors.end()) return {};
  return uint32_t(match - factors.begin());
}

std::optional<Renaming> asRenaming(const Goal& goal, const std::vector<int>& newSites, bool conjugates) {
  Renaming renaming{std::vector<uint32_t>(goal.rows()), {}, conjugates};
  std::ranges::copy(newSites, renaming.newSites.begin());
  for (uint32_t row = 0; row < goal.rows(); row++) {
    if (goal.start[row] != goal.start[withBitsMoved(row, newSites)]) return {};
    renaming.sourceRows[withBitsMoved(row, newSites)] = row;
  }
  for (const Factor& factor : goal.factors) {
    const auto number = renamed(factor, newSites, conjugates, goal.factors);
    if (!number) return {};
    renaming.factorMap.push_back(*number);
  }
  return renaming;
}

// A number for each site, from the state of that site alone. A renaming only moves them.
std::array<double, Shape::kMaxSites> marksOf(const Image& state) {
  std::array<double, Shape::kMaxSites> marks{};
  for (size_t bit = 1, site = 0; bit < state.size(); bit *= 2, site++) {
    Complex across = 0;
    for (size_t low = 0; low < state.size(); low = (low + bit + 1) & ~bit) {
      marks[site] += norm(state[low]);
      across += conj(state[low]) * state[low + bit];
    }
    marks[site] += 0.37 * across.real() + 0.83 * std::abs(across.imag());
  }
  return marks;
}

}  // namespace

void Renaming::apply(const Image& in, Image& out) const {
  out.resize(in.size());
  for (size_t from = 0; from < in.size(); from += sourceRows.size()) {
    for (size_t row = 0; row < sourceRows.size(); row++) {
      const Complex entry = in[from + sourceRows[row]];
      out[from + row] = conjugates ? conj(entry) : entry;
    }
  }
}

Renamings onlyIdentity(const Goal& goal) {
  Renaming identity{std::vector<uint32_t>(goal.rows()), std::vector<uint32_t>(goal.factors.size())};
  std::iota(identity.sourceRows.begin(), identity.sourceRows.end(), 0);
  std::iota(identity.factorMap.begin(), identity.factorMap.end(), 0);
  std::iota(identity.newSites.begin(), identity.newSites.end(), 0);
  return {identity};
}

Renamings findRenamings(const Goal& goal) {
  if (goal.columns > 1) return onlyIdentity(goal);
  Renamings group;
  std::vector<int> newSites(goal.sites);
  std::iota(newSites.begin(), newSites.end(), 0);
  do {
    for (bool conjugates : {false, true}) {
      if (auto renaming = asRenaming(goal, newSites, conjugates)) group.push_back(std::move(*renaming));
    }
  } while (std::next_permutation(newSites.begin(), newSites.begin() + std::min(goal.sites, kMaxMovedSites)));
  return group;
}

bool areCopies(const Goal& goal, const Renamings& renamings, const Image& a, const Image& b, Image& spare) {
  if (renamings.size() == 1) return goal.areOne(a, b);
  const auto marksOfA = marksOf(a), marksOfB = marksOf(b);
  for (const Renaming& renaming : renamings) {
    int site = 0;
    while (site < goal.sites && std::abs(marksOfA[site] - marksOfB[renaming.newSites[site]]) < 1e-10) site++;
    if (site < goal.sites) continue;
    renaming.apply(a, spare);
    if (goal.areOne(spare, b)) return true;
  }
  return false;
}

}  // namespace d4max::chain::columns
