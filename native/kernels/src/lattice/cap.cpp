#include "lattice/cap.hpp"

#include <numbers>

namespace kernels::lattice {
namespace {

constexpr double kShrinkPerStage = 1.0 / 256;
// These make the smallest ball that holds the cap. The height runs from 0 at the target to 1 at the rim.
constexpr double kHeightWeight = 4.0 / 3, kCentreHeight = 0.5 + 0.5 / kHeightWeight;
constexpr double kMargin = 1e-3;  // for rounding

const DoubleDouble kRoot2 = inverseRoot(2) * 2;

DoubleDouble valueOf(const Coordinate& x) { return double(x.whole) + double(x.root) * kRoot2; }

}  // namespace

const double Cap::kSquaredRadius = 1 + kHeightWeight * kCentreHeight * kCentreHeight + kMargin;

struct Cap::Scales {
  Scales(int tCount, double distance) {
    const Norm norm = normFor(tCount);
    const DoubleDouble value = double(norm.whole) + double(norm.root) * kRoot2;
    const DoubleDouble inverse = inverseRoot(value);
    const double thickness = distance * distance / (1 + std::sqrt(1 - distance * distance));
    centre = value * inverse * exactSum(1, -kCentreHeight * thickness);
    along = inverse.high * std::sqrt(kHeightWeight) / thickness;
    across = inverse.high / distance;
    conjugate = 1 / std::sqrt(double(norm.whole) - double(norm.root) * std::numbers::sqrt2);
  }

  DoubleDouble centre;
  double along, across, conjugate;
};

Cap::Cap(const Quaternion& target, double distance) {
  DoubleDouble norm;
  for (double x : target) norm = norm + exactProduct(x, x);
  for (size_t i = 0; i < 4; i++) target_[i] = target[i] * inverseRoot(norm);
  for (double wider = kShrinkPerStage; wider > distance; wider *= kShrinkPerStage) stages_.push_back({wider, {}});
  stages_.push_back({distance, {}});
}

Vector Cap::vectorOf(const Element& element, const Scales& scales, bool isFromCentre) const {
  const DoubleDouble w = valueOf(element[0]), x = valueOf(element[1]), y = valueOf(element[2]), z = valueOf(element[3]);
  const auto& [a, b, c, d] = target_;
  // The target's inverse times the element.
  const DoubleDouble along = a * w + b * x + c * y + d * z;
  Vector vector = {(isFromCentre ? along - scales.centre : along).high * scales.along,
                   (a * x - b * w - c * z + d * y).high * scales.across,
                   (a * y - c * w - d * x + b * z).high * scales.across,
                   (a * z - d * w - b * y + c * x).high * scales.across};
  for (size_t i = 0; i < 4; i++) vector[4 + i] = valueOf({element[i].whole, -element[i].root}).high * scales.conjugate;
  return vector;
}

Basis Cap::basisFor(int tCount) {
  Basis basis;
  for (size_t row = 0; row < kRank; row++) basis.points[row].element = kOrderBasis[row];
  for (Stage& stage : stages_) {
    const Scales scales(tCount, stage.distance);
    const bool isKnown = stage.basis.points[0].element != Element{};
    if (isKnown) std::copy_n(stage.basis.points.begin(), kRank, basis.points.begin());
    // A first reduction moves far, and loses digits. The next starts from exact places again.
    const int passes = isKnown && &stage != &stages_.back() ? 1 : 2;
    for (int pass = 0; pass < passes; pass++) {
      for (size_t row = 0; row <= kRank; row++) {
        basis.points[row].vector = vectorOf(basis.points[row].element, scales, row == kRank);
      }
      basis.reduce();
    }
    stage.basis = basis;
  }
  return basis;
}

double Cap::distanceOf(const Vector& vector) const {
  return std::hypot(vector[1], vector[2], vector[3]) * stages_.back().distance;
}

}  // namespace kernels::lattice
