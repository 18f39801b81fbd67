// A lattice of eight dimensions and a centre, with LLL reduction and the listing of the points in a ball.
#pragma once

#include <functional>

#include "lattice/order.hpp"

namespace kernels::lattice {

constexpr size_t kRank = 8;
using Vector = std::array<double, kRank>;

// An exact element, and where it lies.
struct Point {
  void add(int64_t factor, const Point& other) {
    addMultiple(element, factor, other.element);
    for (size_t i = 0; i < kRank; i++) vector[i] += double(factor) * other.vector[i];
  }

  Element element = {};
  Vector vector = {};
};

class Basis {
 public:
  // Makes the rows short, and moves the anchor near to the centre.
  void reduce();
  // The number of points that a ball holds on average. This and the next need a reduced basis.
  double expectedPoints(double squaredRadius) const;

  using Coefficients = std::array<double, kRank>;
  // Visits the points in a ball about the centre. It ends early, with false, once `steps` has run down to 0.
  bool forPointsWithin(double squaredRadius, int64_t& steps,
                       const std::function<void(const Coefficients&)>& visit) const;

  Point& anchor() { return points[kRank]; }
  const Point& anchor() const { return points[kRank]; }

  // The rows, and then the anchor: a point of the lattice, whose vector is taken from the centre.
  std::array<Point, kRank + 1> points;

 private:
  struct Lister;
  void orthogonalise();
  void shorten(size_t row, size_t by);
  void swapWithPrevious(size_t row);

  // Gram and Schmidt's squared lengths, and each point's share of the earlier directions.
  std::array<double, kRank> lengths_;
  std::array<Vector, kRank + 1> shares_;
};

}  // namespace kernels::lattice
