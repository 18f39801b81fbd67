// The little that the tests need: a check that ends the program, and a way to run the solver on text.
#pragma once

#include <cstdlib>
#include <iostream>

#include "io/dimacs.hpp"
#include "solver.hpp"

#define CHECK(condition, context)                                                                  \
  do {                                                                                             \
    if (!(condition)) {                                                                            \
      std::cerr << __FILE__ << ':' << __LINE__ << ": failed: " #condition "\n" << context << '\n'; \
      std::abort();                                                                                \
    }                                                                                              \
  } while (false)

namespace d4max::test {

// In a new solver, and with no cache unless the flags name one.
inline Answer solve(const Formula& formula, std::vector<std::string> flags) {
  flags.insert(flags.begin(), "--cache=");
  return Solver().solve(formula, parseOptions(flags));
}

inline bool isNear(Value a, Value b) { return std::abs(a - b) <= 1e-9 * (1 + std::abs(a)); }

}  // namespace d4max::test
