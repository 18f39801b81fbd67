// Renaming sites and conjugating entries may map the list of factors to itself. A product and its images then have
// the same least depth and cost, and a table needs only one of them.
#pragma once

#include "chain/matrix.hpp"

namespace d4max::chain {

struct Symmetry {
  Matrix forwards(const Matrix& matrix) const;
  Matrix backwards(const Matrix& matrix) const;
  Sequence forwards(Sequence sequence) const;

  std::vector<size_t> indexMap;
  bool conjugates = false;
  std::vector<uint32_t> factorMap;
};

// A group, with the identity first. It holds conjugation alone if it holds any conjugation.
std::vector<Symmetry> findSymmetries(const std::vector<Factor>& factors, int sites);

}  // namespace d4max::chain
