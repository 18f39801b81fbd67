// Tables keep sequences, not matrices. A walker applies sequences to a few vectors, and keeps the result of each
// prefix, so that a run of sequences in the tables' order takes little more than one factor each.
#pragma once

#include <span>

#include "chain/kernels.hpp"
#include "support/memory.hpp"

namespace d4max::chain {

// Vectors of one length, four to a pack. Lanes past the last vector are zero.
class Vectors {
 public:
  Vectors(size_t length, size_t count) : rows(length), groups((count + 3) / 4), packs(rows * groups) {}
  static Vectors columnsOf(const Matrix& matrix);

  Complex get(size_t row, size_t lane) const {
    const Pack& pack = packs[lane / 4 * rows + row];
    return {pack.re[lane % 4], pack.im[lane % 4]};
  }
  void set(size_t row, size_t lane, Complex value) {
    Pack& pack = packs[lane / 4 * rows + row];
    pack.re[lane % 4] = value.real();
    pack.im[lane % 4] = value.imag();
  }
  // The square matrix whose columns start at `lane`.
  Matrix toMatrix(size_t lane = 0) const;
  Vectors conjugated() const;
  // The four vectors of one pack.
  Vectors group(size_t index) const;

  size_t rows, groups;
  Buffer<Pack> packs;
};

Vectors operator*(const Matrix& matrix, const Vectors& vectors);

inline void multiply(const SparseMatrix& matrix, const Vectors& in, Vectors& out) {
  kKernels.apply(matrix, in.packs.data(), out.packs.data(), in.groups);
}

template <class Operator, class State>
class BasicWalker {
 public:
  BasicWalker(const std::vector<Operator>& factors, const State& start) : factors_(factors), results_{start} {}

  // The result of the first `kept` factors of the last sequence, and then of `rest`. It lasts until the next call.
  const State& walk(std::span<const uint32_t> rest, size_t kept = 0) {
    for (uint32_t factor : rest) {
      if (kept == sequence_.size() || sequence_[kept] != factor) {
        sequence_.resize(kept);
        if (results_.size() == kept + 1) results_.push_back(results_[0]);
        multiply(factors_[factor], results_[kept], results_[kept + 1]);
        sequence_.push_back(factor);
      }
      kept++;
    }
    return results_[kept];
  }

 private:
  const std::vector<Operator>& factors_;
  Sequence sequence_;
  std::vector<State> results_;
};

using Walker = BasicWalker<SparseMatrix, Vectors>;

}  // namespace d4max::chain
