// Restates a chain's count as the nearness of some columns of the product to given ones, where the fixed part is no
// unitary. An image is what a sequence makes of those columns. A group is a run of its entries that shares a free
// phase: the whole image, or each column. The fidelity of two images is the mean of |⟨a, b⟩|² over their normalised
// groups.
#pragma once

#include "chain/shape.hpp"

namespace d4max::chain::columns {

// Column after column.
using Image = std::vector<Complex>;

struct Goal {
  size_t rows() const { return size_t(1) << sites; }
  size_t groups() const { return start.size() / groupSize; }
  // Keeps its digits near zero.
  double infidelity(const Image& a, const Image& b) const;
  bool areOne(const Image& a, const Image& b) const { return infidelity(a, b) < 1e-24; }
  // Scaled to length 1, and with the best phases, images within this infidelity are within this distance.
  double distanceAt(double infidelity) const;
  double scoreAt(double infidelity) const;
  double infidelityAt(double score) const;

  int sites = 0;
  size_t columns = 0, groupSize = 0;
  bool scoreIsSquared = false;  // the fidelity, and not its root
  double perfectScore = 0;
  Image start, target;          // the identity's columns, and what they should become
  std::vector<Factor> factors;  // unitary, on one wire to a site
};

// Empty if the fixed part is not of this kind.
std::optional<Goal> readGoal(const Shape& shape, bool modulus);

}  // namespace d4max::chain::columns
