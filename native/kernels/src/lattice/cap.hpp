// Places the order so that the unitaries near a target lie in a ball (Morisaki and others, arXiv:2510.05816).
//
// Scaled to norm 1, an element within the distance δ of the target lies in a cap, δ wide in three directions and δ²/2
// in the fourth. Its Galois conjugate, with -√2 for √2, lies on the unit sphere. A vector has the height in the cap,
// the three directions across it, and the four coordinates of the conjugate, each stretched to a range of about 1.
#pragma once

#include <vector>

#include "lattice/basis.hpp"
#include "lattice/double_double.hpp"

namespace kernels::lattice {

using Quaternion = std::array<double, 4>;

class Cap {
 public:
  // The distance is the root of the infidelity. Below 1e-13 the digits do not suffice.
  Cap(const Quaternion& target, double distance);

  // Reduced, for the elements with so many T gates.
  Basis basisFor(int tCount);
  double distanceOf(const Vector& vector) const;

  static const double kSquaredRadius;

 private:
  struct Scales;
  Vector vectorOf(const Element& element, const Scales& scales, bool isFromCentre) const;

  // A cap is too thin to reduce in doubles at once, so it shrinks in stages. Each keeps its rows for the next T-count.
  struct Stage {
    double distance;
    Basis basis;
  };

  std::array<DoubleDouble, 4> target_;
  std::vector<Stage> stages_;
};

}  // namespace kernels::lattice
