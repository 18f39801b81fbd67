// The inner loops. Each is compiled for the baseline processor and, on x86-64, for AVX2; the choice is made at start.
#pragma once

#include <array>

#include "chain/matrix.hpp"

namespace d4max::chain {

// One row of four vectors that lie side by side.
struct alignas(64) Pack {
  static constexpr size_t kLanes = 4;
  double re[kLanes], im[kLanes];
};

// A factor on the whole space, with the same number of entries in each row.
struct SparseMatrix {
  SparseMatrix(const Factor& factor, int siteCount, int wiresPerSite, bool transposed);

  struct Entry {
    size_t column = 0;
    double re = 0, im = 0;
  };
  size_t rows, width = 1;
  std::vector<Entry> entries;
};

struct alignas(32) Overlap {
  double lanes[Pack::kLanes];
};

using Features = std::array<double, 4>;

struct Kernels {
  // Multiplies `groups` runs of packs, each a matrix's height long.
  void (*apply)(const SparseMatrix& matrix, const Pack* in, Pack* out, size_t groups);
  // x = rows · |a·b|² in each lane of `groups` runs of packs.
  void (*overlaps)(const Pack* a, const Pack* b, size_t rows, size_t groups, Overlap* out);
  // For `count` runs of `groups` overlaps, the sums of Chebyshev's T1(z) to T4(z), with z = (x - 1) / (x + 1).
  void (*features)(const Overlap* in, size_t groups, size_t count, Features* out);
  // The first of the entries from `begin` with (entry·re)² + (entry·im)² >= floor, or `end`. Each has `length`
  // floats, a multiple of eight, and `query` holds re and then im.
  size_t (*findLarge)(const float* entries, size_t begin, size_t end, size_t length, const float* query, float floor);
};

extern const Kernels kKernels;

}  // namespace d4max::chain
