// The lattice's listing against all normal forms of a T-count, multiplied out.
#include <algorithm>
#include <numbers>

#include "check.hpp"
#include "lattice/near_unitaries.hpp"

namespace {

using namespace kernels;
using namespace kernels::lattice;
using Axes = std::vector<int32_t>;

Quaternion times(const Quaternion& p, const Quaternion& q) {
  return {p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3], p[0] * q[1] + p[1] * q[0] + p[2] * q[3] - p[3] * q[2],
          p[0] * q[2] + p[2] * q[0] + p[3] * q[1] - p[1] * q[3], p[0] * q[3] + p[3] * q[0] + p[1] * q[2] - p[2] * q[1]};
}

Quaternion about(int axis, double angle) {
  Quaternion turn = {std::cos(angle / 2), 0, 0, 0};
  turn[1 + axis] = std::sin(angle / 2);
  return turn;
}

double distanceBetween(const Quaternion& p, const Quaternion& q) {
  const Quaternion rest = times({p[0], -p[1], -p[2], -p[3]}, q);
  return std::hypot(rest[1], rest[2], rest[3]);
}

std::vector<Quaternion> allCliffords() {
  std::vector<Quaternion> found = {{1, 0, 0, 0}};
  for (size_t i = 0; i < found.size(); i++) {
    for (int axis = 0; axis < kAxes; axis++) {
      const Quaternion next = times(found[i], about(axis, std::numbers::pi / 2));
      auto isNext = [&](const Quaternion& known) { return distanceBetween(known, next) < 1e-9; };
      if (std::ranges::none_of(found, isNext)) found.push_back(next);
    }
  }
  return found;
}

struct BruteForce {
  void list(const Quaternion& sofar, int gatesLeft) {
    if (gatesLeft == 0) {
      for (const Quaternion& clifford : cliffords) {
        if (distanceBetween(times(sofar, clifford), target) <= distance) found.push_back(axes);
      }
      return;
    }
    for (int axis = 0; axis < kAxes; axis++) {
      if (!axes.empty() && axis == axes.back()) continue;
      axes.push_back(axis);
      list(times(sofar, about(axis, std::numbers::pi / 4)), gatesLeft - 1);
      axes.pop_back();
    }
  }

  Quaternion target;
  double distance;
  std::vector<Quaternion> cliffords = allCliffords();
  Axes axes = {};
  std::vector<Axes> found = {};
};

// Gives how many unitaries there are.
size_t checkListing(const Quaternion& target, double distance, int tCount) {
  BruteForce expected{target, distance};
  expected.list({1, 0, 0, 0}, tCount);
  Cap cap(target, distance);
  Stop stop;
  double work = 1e12;
  std::vector<Axes> found;
  auto keep = [&](const NormalForm& form) {
    found.push_back(form.axes);
    return true;
  };
  CHECK(forNearUnitaries(cap, distance, tCount, work, stop, keep) == Listing::kComplete);
  std::ranges::sort(found);
  CHECK(found == expected.found);
  return found.size();
}

void testListings() {
  test::Random random(1);
  auto turn = [&](int axis) { return about(axis, random.below(6283) / 1000.0); };
  size_t unitaries = 0;
  for (const double distance : {0.3, 0.1, 0.03}) {
    for (int tCount = 0; tCount <= 11; tCount++) {
      unitaries += checkListing(times(times(turn(2), turn(0)), turn(2)), distance, tCount);
      unitaries += checkListing(turn(2), distance, tCount);
      unitaries += checkListing(about(2, 3 * distance), distance, tCount);
    }
  }
  CHECK(unitaries > 1000);
}

void testWorkEndsAListing() {
  Cap cap(about(2, 0.3), 1e-8);
  Stop stop;
  double work = 1000;
  CHECK(forNearUnitaries(cap, 1e-8, 90, work, stop, [](const NormalForm&) { return true; }) == Listing::kOutOfWork);
}

}  // namespace

int main() {
  testListings();
  testWorkEndsAListing();
}
