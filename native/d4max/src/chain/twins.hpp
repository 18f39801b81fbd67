// Two words are twins if their products are equal up to a phase and the symmetries. Twins have one fingerprint, but so
// may products that are merely close: a step of θ from a real or symmetric matrix moves the features by only θ².
// So a table that has no exact keys multiplies both words out before it drops one.
#pragma once

#include "chain/alphabet.hpp"
#include "chain/walker.hpp"

namespace d4max::chain {

class TwinTest {
 public:
  explicit TwinTest(const Alphabet& alphabet);

  bool areTwins(const Word& first, const Word& second);

 private:
  const Alphabet& alphabet_;
  Walker first_, second_;
};

}  // namespace d4max::chain
