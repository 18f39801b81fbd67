// A sketch is a few real numbers that an image's free phases do not change. Each group x is projected on four random
// orthonormal probes, z = A x, and the sketch lists the mean of z z†. A projection shortens distances, so images within
// an infidelity ε have sketches within √(2ε). A k-d tree over the sketches therefore misses no near image.
#pragma once

#include <array>

#include "chain/columns.hpp"

namespace d4max::chain {

class Sketcher {
 public:
  static constexpr size_t kProbes = 4;
  using Sketch = std::array<float, kProbes * kProbes>;

  explicit Sketcher(const ColumnObjective& objective);
  Sketch operator()(const Image& image) const;
  // Allows for the rounding to floats.
  static float radiusFor(double infidelity);

 private:
  struct Weights {
    std::array<double, kProbes> real{}, imag{};
  };
  size_t groupSize_;
  double scale_;
  std::vector<Weights> weights_;  // by entry
};

using Sketch = Sketcher::Sketch;

class SketchTree {
 public:
  struct Point {
    Sketch sketch;
    uint32_t node;
  };

  SketchTree(Buffer<Point> points, const Budget& budget);
  // Adds the nodes of all points within the radius. Gives the number of points that it compared.
  size_t findNear(const Sketch& centre, float radius, std::vector<uint32_t>& nodes) const;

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
  void visit(Cell cell, float squaredGap, Ball& ball) const;

  Buffer<Point> points_;
  Buffer<Cut> cuts_;
};

}  // namespace d4max::chain
