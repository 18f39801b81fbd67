#include "chain/coset_tree.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/hash.hpp"

namespace d4max::chain {
namespace {

constexpr size_t kMostSteps = 1 << 19;  // 28 MB; the default gate set on six qubits needs under half of that
constexpr double kZeroEntry = 1e-13;    // far below single precision, which the drift allows for

// The least index that a symmetry maps this one to.
size_t orbitOf(const Alphabet& alphabet, size_t index) {
  size_t least = index;
  for (const Symmetry& symmetry : alphabet.symmetries) least = std::min(least, symmetry.indexMap[index]);
  return least;
}

bool isIn(Subgroup subgroup, const Matrix& unitary) {
  if (subgroup == Subgroup::kSitePhases) return unitary.size == 2 && abs(unitary(0, 1)) <= kZeroEntry;
  const auto entries = std::ranges::count_if(unitary.entries, [](Complex entry) { return abs(entry) > kZeroEntry; });
  return size_t(entries) == unitary.size;
}

std::vector<RowWeights> rowWeightsFor(const Alphabet& alphabet) {
  std::vector<RowWeights> weights(alphabet.size);
  Random random(9);
  for (size_t row = 0; row < weights.size(); row++) {
    // None is above 0.6, so that w² + w < 1, on which the drift rests.
    for (float& weight : weights[row]) weight = float(0.35 + 0.25 * random.signedUnit());
    weights[row] = weights[orbitOf(alphabet, row)];
  }
  return weights;
}

}  // namespace

Vectors symmetricLanes(const Alphabet& alphabet) {
  const bool isReal = std::ranges::any_of(alphabet.symmetries, &Symmetry::conjugates);
  std::map<size_t, std::vector<size_t>> orbits;
  for (size_t row = 0; row < alphabet.size; row++) orbits[orbitOf(alphabet, row)].push_back(row);
  Vectors lanes(alphabet.size, Pack::kLanes);
  Random random(10);
  for (size_t lane = 0; lane < Pack::kLanes; lane++) {
    double squares = 0;
    for (const auto& [least, rows] : orbits) {
      const Complex value{random.signedUnit(), isReal ? 0 : random.signedUnit()};
      squares += norm(value);
      for (size_t row : rows) lanes.set(row, lane, value / std::sqrt(double(rows.size())));
    }
    for (size_t row = 0; row < lanes.rows; row++) lanes.set(row, lane, lanes.get(row, lane) / std::sqrt(squares));
  }
  return lanes;
}

CosetTree::CosetTree(const Alphabet& alphabet, Subgroup subgroup, int layerCount)
    : alphabet_(alphabet), layerCount_(layerCount) {
  if (subgroup == Subgroup::kSitePhases) rowWeights_ = rowWeightsFor(alphabet);
  for (size_t i = 0; i < alphabet.factors.size(); i++) {
    isInSubgroup_.push_back(isIn(subgroup, alphabet.factors[i].matrix));
    if (!isInSubgroup_[i]) outsideMembers_ |= bitOf(i);
  }
  branch({}, {}, 0, 0);
  if (isComplete_) return;
  steps_ = Buffer<CosetStep>();
  cosets_ = Buffer<Coset>();
}

void CosetTree::branch(Path path, const Sequence& block, uint32_t nextFirst, uint32_t nextSecond) {
  const size_t step = steps_.size();
  if (step == kMostSteps) isComplete_ = false;
  if (!isComplete_) return;
  const std::vector<ShortTerm>& terms = termsOf(block);
  const auto width = uint32_t(terms.size() / alphabet_.size);
  steps_.push_back(
      {.members = path.coset.firstMembers, .next = 0, .width = width, .height = path.height, .terms = terms.data()});
  cosets_.push_back(path.coset);

  // Each part of a sum of w complex terms is rounded 2w + 1 times, counting the weights. A row has length 1, and an
  // entry enters at most as many sums as the factor has rows. The empty block is exact.
  if (!block.empty()) {
    const auto rows = double(alphabet_.factors[block.back()].matrix.size);
    path.rounding += std::numbers::sqrt2 * (2 * width + 1) * std::sqrt(rows);
  }
  rounding_ = std::max(rounding_, path.rounding);
  height_ = std::max(height_, ++path.height);

  const auto factorCount = uint32_t(alphabet_.factors.size());
  for (uint32_t i = nextFirst; i < factorCount; i++) {
    if (isInSubgroup_[i] || alphabet_.factors[i].siteMask() & path.coset.firstSites) continue;
    branch(withFirst(path, i), {i}, i + 1, 0);
  }
  for (uint32_t i = nextSecond; i < factorCount && layerCount_ == 2; i++) {
    if (isInSubgroup_[i] || alphabet_.factors[i].siteMask() & path.coset.secondSites) continue;
    branchOnSecond(path, i, {}, 0);
  }
  steps_[step].next = uint32_t(steps_.size());
}

void CosetTree::branchOnSecond(const Path& path, uint32_t factor, Sequence block, uint32_t next) {
  const auto factorCount = uint32_t(alphabet_.factors.size());
  const uint32_t sites = alphabet_.factors[factor].siteMask();
  for (uint32_t i = next; i < factorCount; i++) {
    // One that lies before an earlier factor of the second layer went with that factor.
    const uint32_t mask = alphabet_.factors[i].siteMask();
    if (!isInSubgroup_[i] || !(mask & sites) || mask & (path.coset.firstSites | path.coset.secondSites)) continue;
    block.push_back(i);
    branchOnSecond(withFirst(path, i), factor, block, i + 1);
    block.pop_back();
  }
  // As Alphabet::Layer::mayPrecede.
  const uint64_t needless = sites & path.coset.firstSites ? path.merging : ~uint64_t(0);
  if (needless & bitOf(factor)) return;
  Path longer = path;
  longer.coset.secondMembers |= bitOf(factor);
  longer.coset.secondSites |= sites;
  block.push_back(factor);
  branch(longer, block, factorCount, factor + 1);
}

CosetTree::Path CosetTree::withFirst(Path path, uint32_t factor) const {
  path.coset.firstMembers |= bitOf(factor);
  path.coset.firstSites |= alphabet_.factors[factor].siteMask();
  path.merging |= alphabet_.merges[factor];
  return path;
}

// The product of a block, with the same number of terms in each row.
const std::vector<ShortTerm>& CosetTree::termsOf(const Sequence& block) {
  std::vector<ShortTerm>& terms = terms_[block];
  if (!terms.empty()) return terms;
  using Row = std::vector<std::pair<size_t, Complex>>;
  std::vector<Row> rows(alphabet_.size);
  size_t width = 0;
  for (size_t row = 0; row < rows.size(); row++) {
    // From the last factor back. The others are monomial, so no two terms fall into one column.
    rows[row] = {{row, 1}};
    for (auto factor = block.rbegin(); factor != block.rend(); factor++) {
      const SparseMatrix& matrix = alphabet_.matrices[*factor];
      Row product;
      for (const auto& [column, value] : rows[row]) {
        for (const auto& entry : std::span(matrix.entries).subspan(column * matrix.width, matrix.width)) {
          const Complex weight{entry.re, entry.im};
          if (abs(weight) > kZeroEntry) product.emplace_back(entry.column, value * weight);
        }
      }
      rows[row] = std::move(product);
    }
    width = std::max(width, rows[row].size());
  }
  terms.resize(rows.size() * width);
  for (size_t row = 0; row < rows.size(); row++) {
    ShortTerm* out = &terms[row * width];
    for (const auto& [column, value] : rows[row]) *out++ = {uint32_t(column), float(value.real()), float(value.imag())};
  }
  return terms;
}

uint64_t CosetTree::factorsOn(uint32_t sites) const {
  uint64_t members = 0;
  for (size_t i = 0; i < alphabet_.factors.size(); i++) {
    if (alphabet_.factors[i].siteMask() & sites) members |= bitOf(i);
  }
  return members;
}

CosetTree::Masks CosetTree::masksAt(uint32_t leaf) const {
  const Coset& coset = cosets_[leaf];
  // The coset settles the factors outside the subgroup, and all on the sites of those in its last layer.
  const uint64_t settled = outsideMembers_ | factorsOn(layerCount_ == 2 ? coset.secondSites : coset.firstSites);
  const uint64_t last = layerCount_ == 2 ? coset.secondMembers : coset.firstMembers;
  return {.settled = settled, .first = coset.firstMembers, .last = last};
}

size_t CosetTree::leafCount(uint64_t needless) const {
  size_t count = 0;
  for (size_t i = 0; i < steps_.size();) {
    const bool isNeeded = !(steps_[i].members & needless);
    count += isNeeded;
    i = isNeeded ? i + 1 : steps_[i].next;
  }
  return count;
}

size_t CosetTree::descend(uint32_t* at, uint64_t needless, Slab* slabs, Grid grid, std::span<Spots> out) const {
  return kKernels.descendCosets(steps_, alphabet_.size, rowWeights_, at, needless, slabs + alphabet_.size, grid, out);
}

double CosetTree::driftAt(double distance) const {
  // Each number is quadratic and at most the squared length, and moves at most twice as far as the vector. The input is
  // rounded once. The sum over the rows, its root and the grid round as well.
  return 2 * (distance + 0x1p-24 * (1 + rounding_)) + 0x1p-24 * (12 + 1.5 * double(alphabet_.size));
}

double CosetTree::spread() const { return 0.5 / std::sqrt(double(alphabet_.size)); }

}  // namespace d4max::chain
