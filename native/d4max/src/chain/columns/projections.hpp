// A projection is the moduli of an image's components along 16 random probes, which no free phase changes. The probes
// come in blocks, each orthonormal, so within a block two projections are no further apart than their images. A k-d
// tree over the projections therefore misses no near image.
#pragma once

#include <array>

#include "chain/columns/goal.hpp"
#include "chain/columns/pairs.hpp"

namespace d4max::chain::columns {

using Projection = std::array<float, 16>;

class Projector {
 public:
  explicit Projector(const Goal& goal);
  Projection operator()(const Image& image) const;

  const size_t blockSize;  // a power of two

 private:
  struct Probe {
    size_t from;  // the first entry of the group that it lies in
    std::vector<Multiplier> entries;
  };
  std::vector<Probe> probes_;
};

class KdTree {
 public:
  struct Point {
    Projection projection;
    uint32_t node;
  };

  KdTree(Buffer<Point> points, size_t blockSize, const Budget& budget);
  // Adds the nodes of all points within the radius in each block. Gives the number of points that it compared.
  size_t findNear(const Projection& centre, double radius, std::vector<uint32_t>& nodes) const;

 private:
  struct Cut {
    uint32_t axis;
    float value;
  };
  // The cell numbered c holds a range of points, and its halves are the cells 2c and 2c + 1.
  struct Cell {
    size_t middle() const { return (begin + end) / 2; }
    Cell lower() const { return {2 * number, begin, middle()}; }
    Cell upper() const { return {2 * number + 1, middle(), end}; }
    size_t number, begin, end;
  };
  struct Ball;
  void split(Cell cell, const Budget& budget);
  void visit(Cell cell, Ball& ball) const;

  Buffer<Point> points_;
  Buffer<Cut> cuts_;
  size_t blockSize_;
};

}  // namespace d4max::chain::columns
