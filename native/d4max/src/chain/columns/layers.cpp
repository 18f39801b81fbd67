#include "chain/columns/layers.hpp"

#include <algorithm>
#include <numeric>

namespace d4max::chain::columns {
namespace {

bool merge(const Factor& first, const Factor& second, const std::vector<Factor>& factors) {
  if (first.sites != second.sites) return false;
  const Matrix both = second.matrix * first.matrix;
  auto replaces = [&](const Factor& one) {
    return one.sites == first.sites && one.cost <= first.cost + second.cost && differByPhase(one.matrix, both);
  };
  return differByPhase(both, Matrix::identity(both.size)) || std::ranges::any_of(factors, replaces);
}

}  // namespace

Layers::Operation::Operation(const Factor& factor, size_t rowCount)
    : rows(rowCount), sites(factor.siteMask()), cost(factor.cost) {
  // Lifting from the Pauli basis leaves rounding in place of zeros.
  auto isEntry = [&](size_t row, size_t column) { return abs(factor.matrix(row, column)) > 4e-16; };
  std::vector<size_t> spread(factor.matrix.size);
  for (size_t local = 0; local < spread.size(); local++) {
    for (size_t i = 0; i < factor.sites.size(); i++) spread[local] |= (local >> i & 1) << factor.sites[i];
    size_t count = 0;
    for (size_t column = 0; column < spread.size(); column++) count += isEntry(local, column);
    termsPerRow = std::max(termsPerRow, count);
    isDiagonal &= count == 1 && isEntry(local, local);
  }
  for (size_t row = 0; row < rows; row++) {
    const auto local = size_t(std::ranges::find(spread, row & sites) - spread.begin());
    for (size_t column = 0; column < spread.size(); column++) {
      if (!isEntry(local, column)) continue;
      terms.push_back({Multiplier(factor.matrix(local, column)), (row & ~sites) | spread[column]});
    }
    terms.resize((row + 1) * termsPerRow);
  }
}

void Layers::Operation::apply(const Image& in, Image& out) const {
  out.resize(in.size());
  const Term *first = terms.data(), *last = first + terms.size();
  Complex* result = out.data();
  for (const Complex *column = in.data(), *end = column + in.size(); column != end; column += rows) {
    if (termsPerRow == 1) {
      for (const Term* term = first; term != last; term++) store(term->value * column[term->source], *result++);
    } else if (termsPerRow == 2) {
      for (const Term* term = first; term != last; term += 2) {
        store(term[0].value * column[term[0].source] + term[1].value * column[term[1].source], *result++);
      }
    } else {
      for (const Term* row = first; row != last; row += termsPerRow) {
        Pair sum{};
        for (const Term& term : std::span(row, termsPerRow)) sum += term.value * column[term.source];
        store(sum, *result++);
      }
    }
  }
}

Layers::Layers(const Goal& goal, const std::vector<Factor>& factors) : goal_(goal) {
  for (const Factor& factor : factors) {
    Operation& operation = operations_.emplace_back(factor, goal.rows());
    for (uint32_t next = 0; next < factors.size(); next++) {
      if (merge(factor, factors[next], factors)) operation.mergesWith.push_back(next);
    }
  }
  std::vector<uint32_t> order(factors.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_partition(order, [&](uint32_t factor) { return !operations_[factor].isDiagonal; });
  list({}, order);
}

void Layers::list(const Layer& layer, std::span<const uint32_t> candidates) {
  const size_t number = layers_.size();
  layers_.push_back(layer);
  for (size_t i = 0; i < candidates.size(); i++) {
    const Operation& operation = operations_[candidates[i]];
    if (operation.sites & layer.busySites) continue;
    Layer longer = layer;
    longer.factors[longer.length++] = candidates[i];
    longer.cost += operation.cost;
    longer.busySites |= operation.sites;
    stemCount_ += !operation.isDiagonal;
    list(longer, candidates.subspan(i + 1));
  }
  layers_[number].end = uint32_t(layers_.size());
}

void Layers::apply(uint32_t layer, Image& image, Image& spare) const {
  for (uint32_t factor : layers_[layer].sequence()) {
    operations_[factor].apply(image, spare);
    image.swap(spare);
  }
}

void Layers::findNeedless(uint32_t last, const Image& image, Flags& needless, Image& spare) const {
  needless.resize(operations_.size());
  const Layer& layer = layers_[last];
  for (size_t i = 0; i < needless.size(); i++) needless[i] = last && !(operations_[i].sites & layer.busySites);
  for (uint32_t factor : layer.sequence()) {
    for (uint32_t next : operations_[factor].mergesWith) needless[next] = true;
  }
  // Trying a factor pays only where it is in many layers.
  if (layers_.size() < 20 * operations_.size()) return;
  for (size_t i = 0; i < needless.size(); i++) {
    if (needless[i]) continue;
    operations_[i].apply(image, spare);
    needless[i] = goal_.areOne(image, spare);
  }
}

}  // namespace d4max::chain::columns
