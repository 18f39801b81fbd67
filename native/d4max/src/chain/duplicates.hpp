// Two sequences are duplicates if their products are equal up to a phase and the symmetries. Duplicates have one
// fingerprint, but so may products that are merely close: a step of θ from a real or symmetric matrix moves the
// features by only θ². So a table that has no exact keys multiplies both sequences out before it drops one.
#pragma once

#include "chain/alphabet.hpp"
#include "chain/walker.hpp"

namespace d4max::chain {

class DuplicateTest {
 public:
  explicit DuplicateTest(const Alphabet& alphabet);

  bool areDuplicates(const Sequence& first, const Sequence& second);

 private:
  const Alphabet& alphabet_;
  Walker first_, second_;
};

}  // namespace d4max::chain
