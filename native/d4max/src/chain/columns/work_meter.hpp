#pragma once

#include <algorithm>

#include "support/budget.hpp"

namespace d4max::chain::columns {

// The work of one depth. Each step is charged before it starts, from a fixed sample, so it ends a search at the same
// place every time.
struct WorkMeter {
  void charge(double products) {
    spent += products;
    budget.checkWork(spent);
  }

  const Budget& budget;
  double spent = 0;
};

// The sum of `amountOf` over the numbers below `count`, estimated from a few of them.
template <class AmountOf>
double estimateSum(size_t count, AmountOf amountOf) {
  const size_t samples = std::min<size_t>(count / 16 + 1, 64);
  double sum = 0;
  for (size_t i = 0; i < samples && count; i++) sum += double(amountOf((2 * i + 1) * count / (2 * samples)));
  return sum * double(count) / double(samples);
}

// How many of `count` items a thread takes at a time, where all of them make so many products.
inline size_t chunkFor(size_t count, double products) { return size_t(512 * double(count) / (products + 1)) + 1; }

}  // namespace d4max::chain::columns
