#include "chain/columns/row_hash.hpp"

#include <algorithm>
#include <cmath>

#include "support/hash.hpp"

namespace d4max::chain::columns {

RowHasher::RowHasher(const Goal& goal, const Renamings& renamings) : goal_(goal), rowWeights_(goal.rows()) {
  Random random(5);
  // Rows that a renaming exchanges are treated alike.
  auto leastCopyOf = [&](size_t row) {
    for (const size_t given = row; const Renaming& each : renamings)
      row = std::min<size_t>(row, each.sourceRows[given]);
    return row;
  };
  RowHash squares{};
  for (size_t row = 0; row < goal.rows(); row++) {
    for (double& weight : rowWeights_[row]) weight = random.signedUnit();
    rowWeights_[row] = rowWeights_[leastCopyOf(row)];
    for (size_t k = 0; k < squares.size(); k++) squares[k] += rowWeights_[row][k] * rowWeights_[row][k];
  }
  for (RowHash& weights : rowWeights_) {
    for (size_t k = 0; k < squares.size(); k++) weights[k] /= std::sqrt(squares[k]);
  }
  for (size_t column = 0; column < goal.columns; column++) {
    columnFactors_.push_back(std::polar(1 / std::sqrt(double(goal.columns)), 3 * random.signedUnit()));
    columnWeights_.push_back(0.55 + 0.45 * random.signedUnit());
  }
  std::vector<Complex> phases(goal.rows(), 1);
  for (size_t bit = 1; bit < goal.rows(); bit *= 2) {
    Random ofSite(6 + leastCopyOf(bit));
    tangents_.push_back(0.6 + 0.2 * ofSite.signedUnit());
    const Complex phase = std::polar(1.0, 1.1 + 0.2 * ofSite.signedUnit());
    const double cosine = 1 / std::hypot(1.0, tangents_.back());
    for (size_t row = 0; row < goal.rows(); row++) phases[row] *= row & bit ? cosine * phase : cosine;
  }
  rowPhases_.emplace_back(phases.begin(), phases.end());
  if (std::ranges::none_of(renamings, &Renaming::conjugates)) return;
  for (Complex& phase : phases) phase = conj(phase);
  rowPhases_.emplace_back(phases.begin(), phases.end());
}

void RowHasher::narrow(const Image& image, Image& narrowed) const {
  if (goal_.groupSize == goal_.rows()) {
    narrowed = image;
    return;
  }
  narrowed.assign(goal_.rows(), 0);
  const Complex* entry = image.data();
  for (Complex factor : columnFactors_) {
    for (Complex& sum : narrowed) sum += factor * *entry++;
  }
}

RowHash RowHasher::plain(const Image& narrowed) const {
  const size_t rows = goal_.rows(), size = narrowed.size();
  Pair low{}, high{};
  for (size_t row = 0; row < rows; row++) {
    Pair squares = load(narrowed[row]) * load(narrowed[row]);
    for (size_t at = row + rows, column = 1; at < size; at += rows, column++) {
      squares += columnWeights_[column] * load(narrowed[at]) * load(narrowed[at]);
    }
    const double length = std::sqrt(squares[0] + squares[1]);
    const RowHash& weights = rowWeights_[row];
    low += length * Pair{weights[0], weights[1]};
    high += length * Pair{weights[2], weights[3]};
  }
  return {low[0], low[1], high[0], high[1]};
}

RowHash RowHasher::turned(const Image& narrowed, Image& spare) const {
  spare.resize(narrowed.size());
  const size_t size = spare.size(), lastRow = goal_.rows() - 1;
  const Complex* in = narrowed.data();
  Complex* out = spare.data();
  const double share = 1 / double(rowPhases_.size());
  RowHash mean{};
  for (const auto& turn : rowPhases_) {
    const Multiplier* phases = turn.data();
    for (size_t i = 0; i < size; i++) store(phases[i & lastRow] * in[i], out[i]);
    for (size_t bit = 1; const double tangent : tangents_) {
      for (size_t low = 0; low < size; low = (low + bit + 1) & ~bit) {
        const Pair first = load(out[low]), second = load(out[low + bit]);
        store(first + tangent * second, out[low]);
        store(second - tangent * first, out[low + bit]);
      }
      bit *= 2;
    }
    const RowHash hash = plain(spare);
    for (size_t k = 0; k < mean.size(); k++) mean[k] += share * hash[k];
  }
  return mean;
}

double RowHasher::spreadAt(double infidelity) const {
  return std::sqrt(double(goal_.columns)) * goal_.distanceAt(infidelity) + 1e-9;
}

}  // namespace d4max::chain::columns
