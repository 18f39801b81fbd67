// Two words are twins if their products are equal up to a phase and the symmetries. Twins have one fingerprint, but so
// may products that are merely close: a step of θ from a real or symmetric matrix moves the features by only θ².
// So a table multiplies both words out before it drops one.
#pragma once

#include "chain/alphabet.hpp"
#include "chain/walker.hpp"

namespace d4max::chain {

// True if each factor, up to a phase, has only the entries 0 and an eighth root of unity times 1, 1/√2 or 1/2.
// The products then lie on a lattice, whose points at any depth that fits in memory are far apart for a fingerprint.
// Most of a search's words are twins, so such tables skip the multiplication.
bool spansLattice(const std::vector<Factor>& factors);

class TwinTest {
 public:
  explicit TwinTest(const Alphabet& alphabet);

  bool areTwins(const Word& first, const Word& second);

 private:
  const Alphabet& alphabet_;
  Walker first_, second_;
};

}  // namespace d4max::chain
