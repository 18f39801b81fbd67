#include "chain/fingerprint.hpp"

#include <algorithm>
#include <cmath>

namespace d4max::chain {
namespace {

size_t renamingCount(const Alphabet& alphabet) {
  return size_t(std::count_if(alphabet.symmetries.begin(), alphabet.symmetries.end(),
                              [](const Symmetry& symmetry) { return !symmetry.conjugates; }));
}

// Four features need four lanes.
size_t laneCount(const Alphabet& alphabet) {
  const size_t renamings = renamingCount(alphabet);
  return (3 + renamings) / renamings * renamings;
}

Vectors randomLanes(const Alphabet& alphabet, uint64_t seed) {
  const bool isReal = renamingCount(alphabet) < alphabet.symmetries.size();
  Vectors lanes(alphabet.size, laneCount(alphabet));
  Random random(seed);
  for (size_t lane = 0; lane < laneCount(alphabet);) {
    std::vector<Complex> vector(alphabet.size);
    double squares = 0;
    for (Complex& entry : vector) {
      entry.real(random.signedUnit());
      entry.imag(isReal ? 0 : random.signedUnit());
      squares += norm(entry);
    }
    for (const Symmetry& symmetry : alphabet.symmetries) {
      if (symmetry.conjugates) continue;
      for (size_t i = 0; i < vector.size(); i++) lanes.set(symmetry.indexMap[i], lane, vector[i] / std::sqrt(squares));
      lane++;
    }
  }
  return lanes;
}

double cosine(const Vectors& vectors, size_t a, size_t b) {
  Complex sum = 0;
  for (size_t i = 0; i < vectors.rows; i++) sum += conj(vectors.get(i, a)) * vectors.get(i, b);
  return abs(sum);
}

}  // namespace

Fingerprinter::Fingerprinter(const Alphabet& alphabet)
    : left(randomLanes(alphabet, 3)), right(randomLanes(alphabet, 4)) {
  const size_t lanes = laneCount(alphabet);
  double gram = 0;  // Gershgorin's bound on how far the lanes together magnify a squared change of the matrix
  for (size_t a = 0; a < lanes; a++) {
    double sum = 0;
    for (size_t b = 0; b < lanes; b++) sum += cosine(left, a, b) * cosine(right, a, b);
    gram = std::max(gram, sum);
  }
  // A matrix moves by √(size · infidelity), and z by 1.3 √size times as much as a lane.
  slope_ = 1.31 * double(alphabet.size) * std::sqrt(gram * double(lanes));

  // Wide cells save look-ups, and narrow ones false candidates: aim for 1e11 cells over the features' usual range.
  constexpr double kExact = 1e-12;
  const Features drift = driftAt(kExact);
  double finestCells = 1;
  for (double step : drift) finestCells *= 2 * std::sqrt(double(lanes)) / step;
  // One qubit's unitaries have three dimensions, so they crowd into few of the cells.
  const double width = std::clamp(std::pow(finestCells / 1e11, 0.25), 8.0, alphabet.size == 2 ? 16.0 : 128.0);
  for (size_t k = 0; k < 4; k++) density_[k] = 1 / (width * drift[k]);
  reach_ = kExact * std::min(100.0, 0.36 * width * width);
}

Features Fingerprinter::featuresOf(const Vectors& rightImage) const {
  FeatureBatch batch(*this, 1);
  batch.add(left.packs.data(), rightImage.packs.data());
  Features features;
  batch.finish(&features);
  return features;
}

Features Fingerprinter::driftAt(double infidelity) const {
  const double step = slope_ * std::sqrt(infidelity);
  return {step, 4 * step, 9 * step, 16 * step};  // Markov: the slope of T_k is at most k²
}

}  // namespace d4max::chain
