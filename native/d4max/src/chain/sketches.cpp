#include "chain/sketches.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "support/hash.hpp"

namespace d4max::chain {
namespace {

constexpr size_t kLeafSize = 6;

std::vector<Image> orthonormalVectors(size_t count, size_t size, Random& random) {
  std::vector<Image> vectors;
  while (vectors.size() < count) {
    Image next(size);
    for (Complex& entry : next) entry = Complex{random.signedUnit(), random.signedUnit()};
    for (const Image& earlier : vectors) {
      Complex along = 0;
      for (size_t i = 0; i < size; i++) along += conj(earlier[i]) * next[i];
      for (size_t i = 0; i < size; i++) next[i] -= along * earlier[i];
    }
    double squared = 0;
    for (Complex entry : next) squared += norm(entry);
    for (Complex& entry : next) entry /= std::sqrt(squared);
    vectors.push_back(std::move(next));
  }
  return vectors;
}

}  // namespace

Sketcher::Sketcher(const ColumnObjective& objective)
    : groupSize_(objective.groupSize), scale_(1 / double(objective.columns)), weights_(objective.start.size()) {
  Random random(4);
  for (size_t from = 0; from < weights_.size(); from += groupSize_) {
    const auto probes = orthonormalVectors(std::min(kProbes, groupSize_), groupSize_, random);
    for (size_t probe = 0; probe < probes.size(); probe++) {
      for (size_t i = 0; i < groupSize_; i++) {
        weights_[from + i].real[probe] = probes[probe][i].real();
        weights_[from + i].imag[probe] = probes[probe][i].imag();
      }
    }
  }
}

Sketch Sketcher::operator()(const Image& image) const {
  std::array<double, kProbes * kProbes> sums{};
  for (size_t from = 0; from < image.size(); from += groupSize_) {
    Weights z;
    for (size_t i = from; i < from + groupSize_; i++) {
      const double real = image[i].real(), imag = image[i].imag();
      if (real == 0 && imag == 0) continue;
      for (size_t p = 0; p < kProbes; p++) {
        z.real[p] += weights_[i].real[p] * real - weights_[i].imag[p] * imag;
        z.imag[p] += weights_[i].real[p] * imag + weights_[i].imag[p] * real;
      }
    }
    // z z† is Hermitian, so the sum of its real and imaginary part holds all of it, and has the same norm.
    for (size_t p = 0; p < kProbes; p++) {
      const double sum = z.real[p] + z.imag[p], difference = z.imag[p] - z.real[p];
      for (size_t q = 0; q < kProbes; q++) sums[p * kProbes + q] += sum * z.real[q] + difference * z.imag[q];
    }
  }
  Sketch sketch;
  for (size_t i = 0; i < sketch.size(); i++) sketch[i] = float(sums[i] * scale_);
  return sketch;
}

float Sketcher::radiusFor(double infidelity) { return float(std::sqrt(2 * std::max(infidelity, 0.0)) * 1.0001 + 1e-6); }

struct SketchTree::Ball {
  const Sketch& centre;
  float squaredRadius;
  std::vector<uint32_t>& nodes;
  Sketch gaps{};  // from the centre to the cell, along each axis
  size_t compared = 0;
};

SketchTree::SketchTree(Buffer<Point> points, const Budget& budget)
    : points_(std::move(points)), cuts_(2 * std::bit_ceil(points_.size() / kLeafSize + 1)) {
  split({1, 0, points_.size()}, budget);
}

void SketchTree::split(Cell cell, const Budget& budget) {
  constexpr size_t kSamples = 16, kLargeCell = 4096;
  const size_t count = cell.end - cell.begin;
  if (count <= kLeafSize) return;
  if (count > kLargeCell) budget.checkTime();
  Sketch least = points_[cell.begin].sketch, most = least;
  for (size_t i = cell.begin; i < cell.end; i += count / kSamples + 1) {
    for (size_t axis = 0; axis < least.size(); axis++) {
      least[axis] = std::min(least[axis], points_[i].sketch[axis]);
      most[axis] = std::max(most[axis], points_[i].sketch[axis]);
    }
  }
  uint32_t widest = 0;
  for (uint32_t axis = 0; axis < least.size(); axis++) {
    if (most[axis] - least[axis] > most[widest] - least[widest]) widest = axis;
  }
  Point* all = points_.data();
  std::nth_element(all + cell.begin, all + cell.middle(), all + cell.end,
                   [&](const Point& a, const Point& b) { return a.sketch[widest] < b.sketch[widest]; });
  cuts_[cell.number] = {widest, all[cell.middle()].sketch[widest]};
  split(cell.lower(), budget);
  split(cell.upper(), budget);
}

void SketchTree::visit(Cell cell, float squaredGap, Ball& ball) const {
  if (cell.end - cell.begin <= kLeafSize) {
    for (size_t i = cell.begin; i < cell.end; i++) {
      float squared = 0;
      for (size_t axis = 0; axis < ball.centre.size() && squared <= ball.squaredRadius; axis += 4) {
        for (size_t k = axis; k < axis + 4; k++) {
          const float difference = points_[i].sketch[k] - ball.centre[k];
          squared += difference * difference;
        }
      }
      if (squared <= ball.squaredRadius) ball.nodes.push_back(points_[i].node);
    }
    ball.compared += cell.end - cell.begin;
    return;
  }
  const Cut cut = cuts_[cell.number];
  const float gap = ball.centre[cut.axis] - cut.value, earlier = ball.gaps[cut.axis];
  visit(gap < 0 ? cell.lower() : cell.upper(), squaredGap, ball);
  const float further = squaredGap - earlier * earlier + gap * gap;
  if (further > ball.squaredRadius) return;
  ball.gaps[cut.axis] = gap;
  visit(gap < 0 ? cell.upper() : cell.lower(), further, ball);
  ball.gaps[cut.axis] = earlier;
}

size_t SketchTree::findNear(const Sketch& centre, float radius, std::vector<uint32_t>& nodes) const {
  Ball ball{centre, radius * radius, nodes};
  visit({1, 0, points_.size()}, 0, ball);
  return ball.compared;
}

}  // namespace d4max::chain
