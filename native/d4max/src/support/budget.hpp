#pragma once

#include <chrono>
#include <limits>

#include "support/errors.hpp"

namespace d4max {

struct Budget {
  static double now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
  }
  void checkTime() const {
    if (now() > deadline) throw LimitReached("time");
  }
  // Work is counted in products, from the sizes of tables alone, so it ends a search at the same place every time.
  void checkWork(double products) const {
    if (products > work) throw LimitReached("work");
  }

  double deadline = std::numeric_limits<double>::infinity();
  double work = std::numeric_limits<double>::infinity();
  unsigned threads = 1;
};

}  // namespace d4max
