// Seeded numbers that are the same on every platform, which the standard distributions do not promise.
#pragma once

#include "support/hash.hpp"

namespace kernels {

class Random {
 public:
  explicit Random(uint64_t seed) : state_(scramble(seed)) {}

  uint64_t next() { return scramble(state_++); }
  size_t below(size_t limit) { return size_t(next() % limit); }
  double unit() { return double(next() >> 11) * 0x1p-53; }

 private:
  uint64_t state_;
};

}  // namespace kernels
