// The inner loops. Each is compiled for the baseline processor and, on x86-64, for AVX2; the choice is made at start.
#pragma once

#include <array>
#include <span>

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

// One row of four vectors for each of eight sequences, in single precision.
struct alignas(64) Slab {
  static constexpr size_t kSlots = 8;
  float re[Pack::kLanes][kSlots], im[Pack::kLanes][kSlots];
};

// A pack in single precision.
struct alignas(32) ShortPack {
  float re[Pack::kLanes], im[Pack::kLanes];
};

// A step of a layer tree, which sums over the sites of one factor. With r sites left, a vector is at slab 2^r.
struct Contraction {
  uint64_t member;          // as in Alphabet::Layer
  uint32_t next;            // the first step that does not build on this one
  uint32_t width, rows;     // the terms of a sum, and the sums
  const uint16_t* sources;  // a slab for each term of each sum
  const ShortPack* weights;
};

struct ShortTerm {
  uint32_t column = 0;
  float re = 0, im = 0;
};

// A step of a coset tree, which multiplies the vector at its height by a sparse matrix, and puts it at the next.
struct CosetStep {
  uint64_t members;        // as in Alphabet::Layer
  uint32_t next;           // the first step that does not build on this one
  uint32_t width, height;  // the terms of a row, and the steps before it
  const ShortTerm* terms;
};

using RowWeights = std::array<float, Pack::kLanes>;

// Cells of one width along each of four axes. The margin is a share of that width, below a half.
struct Grid {
  float density, margin;
};

// For each slot, the first and the last cell within the margin of a point. An axis has 16 bits.
struct Spots {
  uint64_t low[Slab::kSlots], high[Slab::kSlots];
  uint32_t step;
};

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
  // Fills a slab for each row from the vectors of eight sequences.
  void (*interleave)(const ShortPack* const* sequences, size_t rows, Slab* out);
  // Takes the steps from `at` on, but for the `needless` ones, and writes the spots of the moduli at each leaf. It
  // stops when `out` is full, moves `at`, and returns the number written.
  size_t (*descend)(std::span<const Contraction> steps, uint32_t* at, uint64_t needless, Slab* slabs, Grid grid,
                    std::span<Spots> out);
  // The same for a coset tree, where each step is a leaf. With no weights, its number is √(Σ |x[i]|⁴). With one for
  // each row, it is √(Σ w[i] |x[i]|⁴ + |Σ w[i] x[i] x[rows - 1 - i]|²).
  size_t (*descendCosets)(std::span<const CosetStep> steps, size_t rows, std::span<const RowWeights> weights,
                          uint32_t* at, uint64_t needless, Slab* slabs, Grid grid, std::span<Spots> out);
};

extern const Kernels kKernels;

}  // namespace d4max::chain
