// A check that ends the program, and a seeded source of numbers.
#pragma once

#include <cstdlib>
#include <iostream>

#include "support/random.hpp"

#define CHECK(condition)                                                        \
  do {                                                                          \
    if (!(condition)) {                                                         \
      std::cerr << __FILE__ << ':' << __LINE__ << ": failed: " #condition "\n"; \
      std::abort();                                                             \
    }                                                                           \
  } while (false)

namespace kernels::test {

class Random : public kernels::Random {
 public:
  using kernels::Random::Random;
  int32_t below(int32_t limit) { return int32_t(kernels::Random::below(size_t(limit))); }
};

}  // namespace kernels::test
