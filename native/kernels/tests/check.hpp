// A check that ends the program, and a seeded source of numbers.
#pragma once

#include <cstdlib>
#include <iostream>

#include "support/hash.hpp"

#define CHECK(condition)                                                        \
  do {                                                                          \
    if (!(condition)) {                                                         \
      std::cerr << __FILE__ << ':' << __LINE__ << ": failed: " #condition "\n"; \
      std::abort();                                                             \
    }                                                                           \
  } while (false)

namespace kernels::test {

class Random {
 public:
  explicit Random(uint64_t seed) : state_(scramble(seed)) {}
  int32_t below(int32_t limit) { return int32_t(scramble(state_++) % uint64_t(limit)); }

 private:
  uint64_t state_;
};

}  // namespace kernels::test
