#include "chain/columns/projections.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "support/hash.hpp"

namespace d4max::chain::columns {
namespace {

constexpr size_t kLeafSize = 12;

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

Projector::Projector(const Goal& goal) : blockSize(std::min(std::bit_floor(goal.start.size()), Projection().size())) {
  Random random(4);
  const size_t perGroup = (blockSize + goal.groups() - 1) / goal.groups();
  while (probes_.size() < Projection().size()) {
    const size_t blockEnd = probes_.size() + blockSize;
    for (size_t from = 0; probes_.size() < blockEnd; from += goal.groupSize) {
      for (Image& probe : orthonormalVectors(std::min(perGroup, blockEnd - probes_.size()), goal.groupSize, random)) {
        for (Complex& entry : probe) entry /= std::sqrt(double(goal.columns));
        probes_.push_back({from, std::vector<Multiplier>(probe.begin(), probe.end())});
      }
    }
  }
}

Projection Projector::operator()(const Image& image) const {
  Projection projection;
  for (size_t axis = 0; axis < projection.size(); axis++) {
    const Probe& probe = probes_[axis];
    Pair along{};
    for (size_t i = 0; i < probe.entries.size(); i++) along += probe.entries[i] * image[probe.from + i];
    projection[axis] = std::sqrt(float(along[0] * along[0] + along[1] * along[1]));
  }
  return projection;
}

struct KdTree::Ball {
  bool holds(const Projection& projection) const {
    Projection squares;
    for (size_t axis = 0; axis < projection.size(); axis++) {
      squares[axis] = (projection[axis] - centre[axis]) * (projection[axis] - centre[axis]);
    }
    // The sum over all blocks is quicker to take, and turns most points away.
    std::array<float, 4> sums;
    for (size_t i = 0; i < 4; i++) sums[i] = squares[i] + squares[i + 4] + squares[i + 8] + squares[i + 12];
    if ((sums[0] + sums[1] + sums[2] + sums[3]) * float(blockSize) > squaredRadius * float(projection.size()))
      return false;
    for (auto block = squares.begin(); block != squares.end(); block += blockSize) {
      if (std::accumulate(block, block + blockSize, 0.0f) > squaredRadius) return false;
    }
    return true;
  }

  const Projection& centre;
  float squaredRadius;
  size_t blockSize;
  std::vector<uint32_t>& nodes;
  // The squares of the gap from the centre to the cell, along each axis, and in each block at its first axis.
  Projection axisGaps{}, blockGaps{};
  size_t compared = 0;
};

KdTree::KdTree(Buffer<Point> points, size_t blockSize, const Budget& budget)
    : points_(std::move(points)), cuts_(2 * std::bit_ceil(points_.size() / kLeafSize + 1)), blockSize_(blockSize) {
  split({1, 0, points_.size()}, budget);
}

void KdTree::split(Cell cell, const Budget& budget) {
  constexpr size_t kSamples = 16, kLargeCell = 4096;
  const size_t count = cell.end - cell.begin;
  if (count <= kLeafSize) return;
  if (count > kLargeCell) budget.checkTime();
  Projection least = points_[cell.begin].projection, most = least;
  for (size_t i = cell.begin; i < cell.end; i += count / kSamples + 1) {
    for (size_t axis = 0; axis < least.size(); axis++) {
      least[axis] = std::min(least[axis], points_[i].projection[axis]);
      most[axis] = std::max(most[axis], points_[i].projection[axis]);
    }
  }
  uint32_t widest = 0;
  for (uint32_t axis = 0; axis < least.size(); axis++) {
    if (most[axis] - least[axis] > most[widest] - least[widest]) widest = axis;
  }
  Point* all = points_.data();
  std::nth_element(all + cell.begin, all + cell.middle(), all + cell.end,
                   [&](const Point& a, const Point& b) { return a.projection[widest] < b.projection[widest]; });
  cuts_[cell.number] = {widest, all[cell.middle()].projection[widest]};
  split(cell.lower(), budget);
  split(cell.upper(), budget);
}

void KdTree::visit(Cell cell, Ball& ball) const {
  if (cell.end - cell.begin <= kLeafSize) {
    for (size_t i = cell.begin; i < cell.end; i++) {
      if (ball.holds(points_[i].projection)) ball.nodes.push_back(points_[i].node);
    }
    ball.compared += cell.end - cell.begin;
    return;
  }
  const Cut cut = cuts_[cell.number];
  const float gap = ball.centre[cut.axis] - cut.value;
  visit(gap < 0 ? cell.lower() : cell.upper(), ball);
  float &axisGap = ball.axisGaps[cut.axis], &blockGap = ball.blockGaps[cut.axis & ~(blockSize_ - 1)];
  const float earlierAxisGap = axisGap, earlierBlockGap = blockGap;
  axisGap = gap * gap;
  blockGap += axisGap - earlierAxisGap;
  if (blockGap <= ball.squaredRadius) visit(gap < 0 ? cell.upper() : cell.lower(), ball);
  axisGap = earlierAxisGap;
  blockGap = earlierBlockGap;
}

size_t KdTree::findNear(const Projection& centre, double radius, std::vector<uint32_t>& nodes) const {
  const auto withRounding = float(radius * 1.0001 + 1e-6);
  Ball ball{centre, withRounding * withRounding, blockSize_, nodes};
  visit({1, 0, points_.size()}, ball);
  return ball.compared;
}

}  // namespace d4max::chain::columns
