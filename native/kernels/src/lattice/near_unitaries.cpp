#include "lattice/near_unitaries.hpp"

#include <numbers>
#include <optional>

namespace kernels::lattice {
namespace {

// A ball with more points is split, unless a glance shows that it misses the lattice's layers.
constexpr double kFewPoints = 100;
constexpr int64_t kStepsToList = 2000, kStepsToGlance = 24;
constexpr double kWorkPerBasis = 100, kWorkPerStep = 0.5, kWorkPerGate = 10;

// The sublattice of the elements that begin with the axis's T gate, each with that gate taken off.
Basis afterGate(const Basis& parent, int axis, int tCount) {
  Basis basis = parent;
  std::array<unsigned, kRank + 1> residues;
  for (size_t row = 0; row <= kRank; row++) {
    basis.points[row].element = withInverseT(axis, basis.points[row].element);
    residues[row] = residueOf(basis.points[row].element);
  }
  // Elimination modulo 2.
  for (size_t pivot = 0; pivot < kRank; pivot++) {
    if (!residues[pivot]) continue;
    const unsigned bit = residues[pivot] & -residues[pivot];
    for (size_t row = pivot + 1; row <= kRank; row++) {
      if (!(residues[row] & bit)) continue;
      basis.points[row].add(1, basis.points[pivot]);
      residues[row] ^= residues[pivot];
    }
    basis.points[pivot].add(1, Point(basis.points[pivot]));
  }
  for (Point& point : basis.points) point.element = rescaled(point.element, tCount);
  basis.reduce();
  return basis;
}

class Lister {
 public:
  Lister(const Cap& cap, double distance, double& work, Stop& stop, const std::function<bool(const NormalForm&)>& visit)
      : cap_(cap), distance_(distance), work_(work), stop_(stop), visit_(visit) {}

  // The basis holds what is left after the gates of axes_, which has `tCount` more.
  Listing list(const Basis& basis, int tCount) {
    stop_.check();
    if ((work_ -= kWorkPerBasis) < 0) return Listing::kOutOfWork;
    std::vector<Point> found;
    if (listDirectly(basis, tCount, found)) {
      for (const Point& point : found) {
        work_ -= kWorkPerGate * double(axes_.size() + tCount);
        const auto form = normalFormOf(point, tCount);
        if (form && !visit_(*form)) return Listing::kEndedByVisitor;
      }
      return Listing::kComplete;
    }
    // Z comes first, since a circuit that begins with the T gate itself is the likeliest to be cheapest.
    for (int axis = kAxes; axis-- > 0;) {
      if (!axes_.empty() && axis == axes_.back()) continue;
      axes_.push_back(axis);
      const Listing listing = list(afterGate(basis, axis, tCount), tCount - 1);
      axes_.pop_back();
      if (listing != Listing::kComplete) return listing;
    }
    return Listing::kComplete;
  }

 private:
  // False if that would take too long.
  bool listDirectly(const Basis& basis, int tCount, std::vector<Point>& found) {
    int64_t allowed = basis.expectedPoints(Cap::kSquaredRadius) < kFewPoints ? kStepsToList : kStepsToGlance;
    if (tCount == 0) allowed = std::numeric_limits<int64_t>::max();
    int64_t steps = allowed;
    const bool isComplete = basis.forPointsWithin(Cap::kSquaredRadius, steps, [&](const Basis::Coefficients& factors) {
      if (!isNearTheSphere(basis, factors)) return;
      Point point = basis.anchor();
      for (size_t row = 0; row < kRank; row++) point.add(int64_t(factors[row]), basis.points[row]);
      if (normOf(point.element) == normFor(tCount) && cap_.distanceOf(point.vector) <= distance_)
        found.push_back(point);
    });
    work_ -= kWorkPerStep * double(allowed - steps);
    return isComplete;
  }

  // A quick test of the norm, on the conjugate.
  static bool isNearTheSphere(const Basis& basis, const Basis::Coefficients& factors) {
    Quaternion conjugate;
    std::copy_n(&basis.anchor().vector[4], 4, conjugate.begin());
    for (size_t row = 0; row < kRank; row++) {
      for (size_t i = 0; i < 4; i++) conjugate[i] += factors[row] * basis.points[row].vector[4 + i];
    }
    double norm = 0;
    for (double x : conjugate) norm += x * x;
    return std::abs(norm - 1) < 1e-3;
  }

  // Empty if the unitary needs fewer T gates.
  std::optional<NormalForm> normalFormOf(const Point& point, int tCount) const {
    NormalForm form{.axes = axes_, .clifford = {}, .distance = cap_.distanceOf(point.vector)};
    Element rest = point.element;
    for (; tCount > 0; tCount--) {
      if (!residueOf(rest)) return {};
      int axis = 0;
      while (axis + 1 < kAxes && residueOf(withInverseT(axis, rest))) axis++;
      if (!form.axes.empty() && axis == form.axes.back()) return {};
      form.axes.push_back(axis);
      rest = rescaled(withInverseT(axis, rest), tCount);
    }
    for (size_t i = 0; i < 4; i++)
      form.clifford[i] = double(rest[i].whole) + double(rest[i].root) * std::numbers::sqrt2;
    return form;
  }

  const Cap& cap_;
  const double distance_;
  double& work_;
  Stop& stop_;
  const std::function<bool(const NormalForm&)>& visit_;
  std::vector<int32_t> axes_;
};

}  // namespace

Listing forNearUnitaries(Cap& cap, double distance, int tCount, double& work, Stop& stop,
                         const std::function<bool(const NormalForm&)>& visit) {
  return Lister(cap, distance, work, stop, visit).list(cap.basisFor(tCount), tCount);
}

}  // namespace kernels::lattice
