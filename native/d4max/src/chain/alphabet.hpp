// All that a table depends on: the factors, the layers that they make, and their symmetries.
#pragma once

#include <array>
#include <span>

#include "chain/kernels.hpp"
#include "chain/symmetry.hpp"
#include "support/memory.hpp"

namespace d4max::chain {

// A factor's place in a mask, which covers the first 64.
inline uint64_t bitOf(size_t factor) { return factor < 64 ? uint64_t(1) << factor : 0; }

class Alphabet {
 public:
  using Key = std::array<uint64_t, 2>;
  static Key keyOf(const std::vector<Factor>& factors, int sites);

  // Factors on disjoint sites.
  struct Layer {
    std::span<const uint32_t> sequence() const { return {factors.data(), length}; }
    // False if some factor of `next` could move into this layer, or merge with one here, at no cost.
    bool mayPrecede(const Layer& next) const { return !(needlessNext & next.members); }

    std::array<uint32_t, 8> factors{};
    uint32_t length = 0, cost = 0;
    uint64_t members = 0, needlessNext = 0;
  };

  // Throws LimitReached.
  Alphabet(const std::vector<Factor>& factors, int sites);

  // The target as each symmetry sees it, without repeats: a sequence for the matrix maps forwards to one for the
  // target.
  struct Variant {
    const Symmetry* symmetry;
    Matrix matrix;
  };
  std::vector<Variant> variantsOf(const Matrix& target) const;

  Key key;
  size_t size;
  std::vector<Factor> factors;
  std::vector<SparseMatrix> matrices, transposes;
  std::vector<Symmetry> symmetries;
  // For each factor, those that after it make nothing, or one factor that costs no more than the two.
  std::vector<uint64_t> merges;
  Buffer<Layer> layers;  // the first is empty
};

}  // namespace d4max::chain
