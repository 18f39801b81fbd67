// The matrices of blocks, and their symmetries. Renaming the wires, transposing and conjugating turn a circuit into one
// of the same depth, if the gate set holds each gate's image. Wire 0 is the lowest bit of an index.
#pragma once

#include <complex>
#include <optional>

#include "circuit/coupling.hpp"

namespace kernels {

using Complex = std::complex<double>;

struct BlockMatrix {
  static constexpr size_t kMaxSize = 8;
  static BlockMatrix identity(size_t width);

  size_t size() const { return size_t(1) << width; }
  Complex& operator()(size_t row, size_t column) { return entries[row * kMaxSize + column]; }
  Complex operator()(size_t row, size_t column) const { return entries[row * kMaxSize + column]; }

  int64_t width = 0;
  std::array<Complex, kMaxSize * kMaxSize> entries = {};
};

// The phase that turns `found` into `wanted`, if there is one to within rounding.
std::optional<double> phaseBetween(const BlockMatrix& found, const BlockMatrix& wanted);

struct Symmetry {
  BlockMatrix of(const BlockMatrix& matrix) const;
  EdgeMask of(EdgeMask edges) const;

  std::array<int32_t, 3> renaming;
  bool transposes, conjugates;
};

class GateMatrices {
 public:
  // By label. A width of 0 marks a label that blocks do not hold.
  explicit GateMatrices(std::span<const BlockMatrix> matrices);

  bool has(Label label) const { return size_t(label) < matrices_.size() && matrices_[label].width > 0; }
  BlockMatrix productOf(std::span<const Gate> gates, size_t width) const;
  // Those of the whole gate set, with the identity first.
  const std::vector<Symmetry>& symmetries(size_t width) const { return symmetries_[width]; }
  // A circuit for the symmetry's image of the circuit's matrix, up to a phase. Empty if some gate has no image.
  std::optional<Gates> imageOf(const Gates& gates, const Symmetry& symmetry) const;

 private:
  std::optional<Label> mirrorOf(Label label, bool transposes, bool conjugates) const;

  std::span<const BlockMatrix> matrices_;
  std::array<std::vector<std::optional<Label>>, 4> mirrors_;  // by 2 · transposes + conjugates, and then by label
  std::array<std::vector<Symmetry>, 4> symmetries_;           // by width
};

// All renamings, each transposed and conjugated in every way.
const std::vector<Symmetry>& allSymmetries(size_t width);

}  // namespace kernels
