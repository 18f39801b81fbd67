#include "chain/kernels.hpp"

#include <algorithm>
#include <cstring>

namespace d4max::chain {
namespace {

typedef double Doubles __attribute__((vector_size(32), may_alias));
typedef float Floats __attribute__((vector_size(32), may_alias, aligned(4)));
typedef int32_t Integers __attribute__((vector_size(32)));

struct __attribute__((may_alias)) Lanes {
  Doubles re, im;
};

// A width of 0 stands for any.
template <size_t kWidth>
[[gnu::always_inline]] inline void applyAtWidth(const SparseMatrix& matrix, const Pack* in, Pack* out, size_t groups) {
  const size_t rows = matrix.rows, width = kWidth ? kWidth : matrix.width;
  const SparseMatrix::Entry* const entries = matrix.entries.data();
  const auto* source = reinterpret_cast<const Lanes*>(in);
  auto* sink = reinterpret_cast<Lanes*>(out);
  for (size_t group = 0; group < groups; group++, source += rows) {
    const SparseMatrix::Entry* entry = entries;
#pragma GCC unroll 2
    for (size_t row = 0; row < rows; row++, sink++) {
      Doubles re = {}, im = {};
      for (size_t i = 0; i < width; i++, entry++) {
        const Lanes& x = source[entry->column];
        re = re + entry->re * x.re - entry->im * x.im;
        im = im + entry->re * x.im + entry->im * x.re;
      }
      sink->re = re;
      sink->im = im;
    }
  }
}

[[gnu::always_inline]] inline void apply(const SparseMatrix& matrix, const Pack* in, Pack* out, size_t groups) {
  if (matrix.width == 1) return applyAtWidth<1>(matrix, in, out, groups);
  if (matrix.width == 2) return applyAtWidth<2>(matrix, in, out, groups);
  applyAtWidth<0>(matrix, in, out, groups);
}

// A height of 0 stands for any.
template <size_t kRows>
[[gnu::always_inline]] inline void overlapsAtHeight(const Pack* a, const Pack* b, size_t anyRows, size_t groups,
                                                    Overlap* out) {
  const size_t rows = kRows ? kRows : anyRows;
  const auto *left = reinterpret_cast<const Lanes*>(a), *right = reinterpret_cast<const Lanes*>(b);
  for (size_t group = 0; group < groups; group++) {
    Doubles rr = {}, ii = {}, ri = {}, ir = {};
#pragma GCC unroll 8
    for (size_t row = 0; row < rows; row++, left++, right++) {
      rr += left->re * right->re;
      ii += left->im * right->im;
      ri += left->re * right->im;
      ir += left->im * right->re;
    }
    reinterpret_cast<Doubles*>(out)[group] = ((rr - ii) * (rr - ii) + (ri + ir) * (ri + ir)) * double(rows);
  }
}

[[gnu::always_inline]] inline void overlaps(const Pack* a, const Pack* b, size_t rows, size_t groups, Overlap* out) {
  if (rows == 2) return overlapsAtHeight<2>(a, b, rows, groups, out);
  if (rows == 4) return overlapsAtHeight<4>(a, b, rows, groups, out);
  if (rows == 8) return overlapsAtHeight<8>(a, b, rows, groups, out);
  overlapsAtHeight<0>(a, b, rows, groups, out);
}

[[gnu::always_inline]] inline void features(const Overlap* in, size_t groups, size_t count, Features* out) {
  const auto* x = reinterpret_cast<const Doubles*>(in);
  for (const Features* end = out + count; out != end; out++) {
    Doubles t1 = {}, t2 = {}, t3 = {}, t4 = {};
    for (size_t group = 0; group < groups; group++, x++) {
      const Doubles z = (*x - 1) / (*x + 1), second = 2 * z * z - 1;
      t1 += z;
      t2 += second;
      t3 += 2 * z * second - z;
      t4 += 2 * second * second - 1;
    }
    const Doubles low = Doubles{t1[0], t2[0], t1[2], t2[2]} + Doubles{t1[1], t2[1], t1[3], t2[3]};
    const Doubles high = Doubles{t3[0], t4[0], t3[2], t4[2]} + Doubles{t3[1], t4[1], t3[3], t4[3]};
    const Doubles sums = Doubles{low[0], low[1], high[0], high[1]} + Doubles{low[2], low[3], high[2], high[3]};
    std::memcpy(out, &sums, sizeof sums);
  }
}

[[gnu::always_inline]] inline size_t findLarge(const float* entries, size_t begin, size_t end, size_t length,
                                               const float* query, float floor) {
  const size_t count = length / 8;
  const auto* wanted = reinterpret_cast<const Floats*>(query);
  for (size_t at = begin; at < end; at++) {
    const auto* entry = reinterpret_cast<const Floats*>(entries + at * length);
    Floats re = {}, im = {};
    for (size_t i = 0; i < count; i++) {
      re += entry[i] * wanted[i];
      im += entry[i] * wanted[count + i];
    }
    const Floats halves = Floats{re[0], re[1], re[2], re[3], im[0], im[1], im[2], im[3]} +
                          Floats{re[4], re[5], re[6], re[7], im[4], im[5], im[6], im[7]};
    const Floats quarters =
        halves + Floats{halves[2], halves[3], halves[0], halves[1], halves[6], halves[7], halves[4], halves[5]};
    const float x = quarters[0] + quarters[1], y = quarters[4] + quarters[5];
    if (x * x + y * y >= floor) return at;
  }
  return end;
}

// Transposes eight by eight floats, in three rounds of shuffles.
[[gnu::always_inline]] inline void interleave(const ShortPack* const* sequences, size_t rows, Slab* out) {
  for (size_t row = 0; row < rows; row++) {
    Floats x[8], y[8];
    for (size_t i = 0; i < 8; i++) x[i] = *reinterpret_cast<const Floats*>(sequences[i] + row);
    for (size_t i = 0; i < 8; i += 2) {
      const Floats a = x[i], b = x[i + 1];
      y[i] = Floats{a[0], b[0], a[1], b[1], a[4], b[4], a[5], b[5]};
      y[i + 1] = Floats{a[2], b[2], a[3], b[3], a[6], b[6], a[7], b[7]};
    }
    for (size_t i = 0; i < 4; i++) {
      const Floats a = y[i / 2 * 4 + i % 2], b = y[i / 2 * 4 + i % 2 + 2];
      x[2 * i] = Floats{a[0], a[1], b[0], b[1], a[4], a[5], b[4], b[5]};
      x[2 * i + 1] = Floats{a[2], a[3], b[2], b[3], a[6], a[7], b[6], b[7]};
    }
    for (size_t i = 0; i < 4; i++) {
      const Floats a = x[i], b = x[i + 4];
      *reinterpret_cast<Floats*>(out[row].re[i]) = Floats{a[0], a[1], a[2], a[3], b[0], b[1], b[2], b[3]};
      *reinterpret_cast<Floats*>(out[row].im[i]) = Floats{a[4], a[5], a[6], a[7], b[4], b[5], b[6], b[7]};
    }
  }
}

// One of a step's sums. A width of 0 stands for any.
template <size_t kWidth>
[[gnu::always_inline]] inline void sum(const Contraction& step, size_t row, const Slab* slabs, Floats* re, Floats* im) {
  const size_t width = kWidth ? kWidth : step.width;
  for (size_t lane = 0; lane < Pack::kLanes; lane++) re[lane] = im[lane] = Floats{};
  for (size_t i = 0; i < width; i++) {
    const Slab& slab = slabs[step.sources[row * width + i]];
    const ShortPack& weight = step.weights[i];
#pragma GCC unroll 4
    for (size_t lane = 0; lane < Pack::kLanes; lane++) {
      const Floats x = *reinterpret_cast<const Floats*>(slab.re[lane]);
      const Floats y = *reinterpret_cast<const Floats*>(slab.im[lane]);
      re[lane] = re[lane] + weight.re[lane] * x - weight.im[lane] * y;
      im[lane] = im[lane] + weight.re[lane] * y + weight.im[lane] * x;
    }
  }
}

[[gnu::always_inline]] inline void writeCorners(const Floats* point, float shift, uint64_t* out) {
  Integers axes[Pack::kLanes];
  for (size_t k = 0; k < Pack::kLanes; k++) axes[k] = __builtin_convertvector(point[k] + shift, Integers);
  const Integers a = axes[0] | axes[1] << 16, b = axes[2] | axes[3] << 16;
  const Integers first = {a[0], b[0], a[1], b[1], a[2], b[2], a[3], b[3]};
  const Integers second = {a[4], b[4], a[5], b[5], a[6], b[6], a[7], b[7]};
  std::memcpy(out, &first, sizeof first);
  std::memcpy(out + 4, &second, sizeof second);
}

// Of the roots of `squares`.
[[gnu::always_inline]] inline void writeSpots(const Floats* squares, Grid grid, Spots& spots) {
  Floats point[Pack::kLanes];
#pragma GCC unroll 4
  for (size_t lane = 0; lane < Pack::kLanes; lane++) {
    Floats roots;
    for (size_t i = 0; i < Slab::kSlots; i++) roots[i] = __builtin_sqrtf(squares[lane][i]);
    point[lane] = roots * grid.density;
  }
  constexpr float kOffset = 1.37f;  // keeps a root of zero off the borders, and its margin positive
  writeCorners(point, kOffset - grid.margin, spots.low);
  writeCorners(point, kOffset + grid.margin, spots.high);
}

// True at a leaf, whose spots are then written.
template <size_t kWidth>
[[gnu::always_inline]] inline bool contract(const Contraction& step, Slab* slabs, Grid grid, Spots& spots) {
  Floats re[Pack::kLanes], im[Pack::kLanes];
  if (step.rows > 1) {
    for (size_t row = 0; row < step.rows; row++) {
      sum<kWidth>(step, row, slabs, re, im);
      for (size_t lane = 0; lane < Pack::kLanes; lane++) {
        *reinterpret_cast<Floats*>(slabs[step.rows + row].re[lane]) = re[lane];
        *reinterpret_cast<Floats*>(slabs[step.rows + row].im[lane]) = im[lane];
      }
    }
    return false;
  }
  sum<kWidth>(step, 0, slabs, re, im);
  Floats squares[Pack::kLanes];
#pragma GCC unroll 4
  for (size_t lane = 0; lane < Pack::kLanes; lane++) squares[lane] = re[lane] * re[lane] + im[lane] * im[lane];
  writeSpots(squares, grid, spots);
  return true;
}

[[gnu::always_inline]] inline size_t descend(std::span<const Contraction> steps, uint32_t* at, uint64_t needless,
                                             Slab* slabs, Grid grid, std::span<Spots> out) {
  size_t count = 0;
  uint32_t i = *at;
  while (i < steps.size() && count < out.size()) {
    const Contraction& step = steps[i];
    if (step.member & needless) {
      i = step.next;
      continue;
    }
    Spots& spots = out[count];
    spots.step = i++;
    count += step.width == 2 ? contract<2>(step, slabs, grid, spots) : contract<0>(step, slabs, grid, spots);
  }
  *at = i;
  return count;
}

[[gnu::always_inline]] inline const Floats& floatsAt(const float* slots) {
  return *reinterpret_cast<const Floats*>(slots);
}

// A width of 0 stands for any.
template <size_t kWidth>
[[gnu::always_inline]] inline void multiplySlabs(const CosetStep& step, size_t rows, const Slab* __restrict in,
                                                 Slab* __restrict out) {
  const size_t width = kWidth ? kWidth : step.width;
  const ShortTerm* terms = step.terms;
  for (size_t row = 0; row < rows; row++, terms += width) {
    Floats re[Pack::kLanes] = {}, im[Pack::kLanes] = {};
    for (size_t i = 0; i < width; i++) {
      const ShortTerm term = terms[i];
#pragma GCC unroll 4
      for (size_t lane = 0; lane < Pack::kLanes; lane++) {
        const Floats x = floatsAt(in[term.column].re[lane]), y = floatsAt(in[term.column].im[lane]);
        re[lane] = re[lane] + term.re * x - term.im * y;
        im[lane] = im[lane] + term.re * y + term.im * x;
      }
    }
#pragma GCC unroll 4
    for (size_t lane = 0; lane < Pack::kLanes; lane++) {
      *reinterpret_cast<Floats*>(out[row].re[lane]) = re[lane];
      *reinterpret_cast<Floats*>(out[row].im[lane]) = im[lane];
    }
  }
}

[[gnu::always_inline]] inline void sumFourthPowers(const Slab* slabs, size_t rows, Floats* sums) {
  for (size_t lane = 0; lane < Pack::kLanes; lane++) sums[lane] = Floats{};
  for (size_t row = 0; row < rows; row++) {
#pragma GCC unroll 4
    for (size_t lane = 0; lane < Pack::kLanes; lane++) {
      const Floats x = floatsAt(slabs[row].re[lane]), y = floatsAt(slabs[row].im[lane]), square = x * x + y * y;
      sums[lane] += square * square;
    }
  }
}

[[gnu::always_inline]] inline void sumWithOpposites(const Slab* slabs, std::span<const RowWeights> weights,
                                                    Floats* sums) {
  for (size_t lane = 0; lane < Pack::kLanes; lane++) {
    Floats re = {}, im = {}, powers = {};
    for (size_t row = 0, opposite = weights.size() - 1; row < opposite; row++, opposite--) {
      const Floats a = floatsAt(slabs[row].re[lane]), b = floatsAt(slabs[row].im[lane]);
      const Floats x = floatsAt(slabs[opposite].re[lane]), y = floatsAt(slabs[opposite].im[lane]);
      const float both = weights[row][lane] + weights[opposite][lane];
      re += both * (a * x - b * y);
      im += both * (a * y + b * x);
      const Floats first = a * a + b * b, second = x * x + y * y;
      powers = powers + weights[row][lane] * first * first + weights[opposite][lane] * second * second;
    }
    sums[lane] = re * re + im * im + powers;
  }
}

[[gnu::always_inline]] inline size_t descendCosets(std::span<const CosetStep> steps, size_t rows,
                                                   std::span<const RowWeights> weights, uint32_t* at, uint64_t needless,
                                                   Slab* slabs, Grid grid, std::span<Spots> out) {
  size_t count = 0;
  uint32_t i = *at;
  while (i < steps.size() && count < out.size()) {
    const CosetStep& step = steps[i];
    if (step.members & needless) {
      i = step.next;
      continue;
    }
    Slab* product = slabs + (step.height + 1) * rows;
    if (step.width == 2) {
      multiplySlabs<2>(step, rows, product - rows, product);
    } else {
      multiplySlabs<0>(step, rows, product - rows, product);
    }
    Floats squares[Pack::kLanes];
    if (weights.empty()) {
      sumFourthPowers(product, rows, squares);
    } else {
      sumWithOpposites(product, weights, squares);
    }
    out[count].step = i++;
    writeSpots(squares, grid, out[count++]);
  }
  *at = i;
  return count;
}

template <auto kernel, class... Arguments>
auto portable(Arguments... arguments) {
  return kernel(arguments...);
}

#if defined(__x86_64__) && !defined(D4MAX_PORTABLE_KERNELS)
template <auto kernel, class... Arguments>
[[gnu::target("avx2,fma")]] auto withAvx2(Arguments... arguments) {
  return kernel(arguments...);
}
#endif

template <auto kernel, class Result, class... Arguments>
auto choose(Result (*)(Arguments...)) -> Result (*)(Arguments...) {
#if defined(__x86_64__) && !defined(D4MAX_PORTABLE_KERNELS)
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return withAvx2<kernel, Arguments...>;
#endif
  return portable<kernel, Arguments...>;
}

}  // namespace

const Kernels kKernels{choose<apply>(apply),
                       choose<overlaps>(overlaps),
                       choose<features>(features),
                       choose<findLarge>(findLarge),
                       choose<interleave>(interleave),
                       choose<descend>(descend),
                       choose<descendCosets>(descendCosets)};

SparseMatrix::SparseMatrix(const Factor& factor, int siteCount, int wiresPerSite, bool transposed)
    : rows(size_t(1) << siteCount * wiresPerSite) {
  const Matrix& local = factor.matrix;
  std::vector<size_t> spread(local.size);
  for (size_t i = 0; i < local.size; i++) {
    for (size_t j = 0; j < factor.sites.size(); j++) {
      spread[i] |= (i >> j * wiresPerSite & ((1u << wiresPerSite) - 1)) << factor.sites[j] * wiresPerSite;
    }
  }
  std::vector<std::vector<Entry>> localRows(local.size);
  for (size_t i = 0; i < local.size; i++) {
    for (size_t j = 0; j < local.size; j++) {
      const Complex value = transposed ? local(j, i) : local(i, j);
      if (norm(value) > 1e-32) localRows[i].push_back({spread[j], value.real(), value.imag()});
    }
    width = std::max(width, localRows[i].size());
  }
  entries.resize(rows * width);
  for (size_t rest = 0; rest < rows; rest++) {
    if (rest & spread.back()) continue;
    for (size_t i = 0; i < local.size; i++) {
      Entry* slot = &entries[(rest | spread[i]) * width];
      for (const Entry& entry : localRows[i]) *slot++ = {rest | entry.column, entry.re, entry.im};
    }
  }
}

}  // namespace d4max::chain
