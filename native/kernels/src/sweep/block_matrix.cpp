#include "sweep/block_matrix.hpp"

#include <algorithm>

namespace kernels {
namespace {

// For each index over some wires, the same bits at those wires' places.
std::array<size_t, BlockMatrix::kMaxSize> spread(std::span<const int32_t> wires) {
  std::array<size_t, BlockMatrix::kMaxSize> indices = {};
  for (size_t bit = 0; bit < wires.size(); bit++) {
    for (size_t i = 0; i < size_t(1) << bit; i++) indices[i | size_t(1) << bit] = indices[i] | size_t(1) << wires[bit];
  }
  return indices;
}

size_t kindOf(const Symmetry& symmetry) { return 2 * size_t(symmetry.transposes) + size_t(symmetry.conjugates); }

}  // namespace

BlockMatrix BlockMatrix::identity(size_t width) {
  BlockMatrix matrix{int64_t(width)};
  for (size_t i = 0; i < matrix.size(); i++) matrix(i, i) = 1;
  return matrix;
}

std::optional<double> phaseBetween(const BlockMatrix& found, const BlockMatrix& wanted) {
  if (found.width != wanted.width) return {};
  const size_t used = found.size() * BlockMatrix::kMaxSize;
  Complex factor = 0;
  for (size_t i = 0; i < used; i++) factor += conj(found.entries[i]) * wanted.entries[i];
  factor /= double(found.size());
  double rest = 0;
  for (size_t i = 0; i < used; i++) rest += norm(wanted.entries[i] - factor * found.entries[i]);
  // Any larger errors would add up over a circuit.
  if (rest > 1e-22 * double(found.size())) return {};
  return arg(factor);
}

BlockMatrix Symmetry::of(const BlockMatrix& matrix) const {
  const auto index = spread(std::span(renaming).first(matrix.width));
  BlockMatrix image{matrix.width};
  for (size_t i = 0; i < matrix.size(); i++) {
    for (size_t j = 0; j < matrix.size(); j++) {
      const Complex entry = transposes ? matrix(j, i) : matrix(i, j);
      image(index[i], index[j]) = conjugates ? conj(entry) : entry;
    }
  }
  return image;
}

EdgeMask Symmetry::of(EdgeMask edges) const {
  EdgeMask image = 0;
  for (size_t a = 0; a < 3; a++) {
    for (size_t b = 0; b < 3; b++) {
      if (edges & edgeBit(a, b)) image |= edgeBit(renaming[a], renaming[b]);
    }
  }
  return image;
}

const std::vector<Symmetry>& allSymmetries(size_t width) {
  static const auto kByWidth = [] {
    std::array<std::vector<Symmetry>, 4> lists;
    for (size_t wires = 1; wires <= 3; wires++) {
      for (int kind = 0; kind < 4; kind++) {
        Symmetry symmetry{.renaming = {0, 1, 2}, .transposes = kind >= 2, .conjugates = kind % 2 == 1};
        do {
          lists[wires].push_back(symmetry);
        } while (std::next_permutation(symmetry.renaming.begin(), symmetry.renaming.begin() + wires));
      }
    }
    return lists;
  }();
  return kByWidth[width];
}

GateMatrices::GateMatrices(std::span<const BlockMatrix> matrices) : matrices_(matrices) {
  std::array<bool, 4> isClosed = {true, true, true, true};
  for (const Symmetry& symmetry : allSymmetries(1)) {
    auto& mirrors = mirrors_[kindOf(symmetry)];
    mirrors.resize(matrices.size());
    for (Label label = 0; label < Label(matrices.size()); label++) {
      if (!has(label)) continue;
      mirrors[label] = mirrorOf(label, symmetry.transposes, symmetry.conjugates);
      if (!mirrors[label]) isClosed[kindOf(symmetry)] = false;
    }
  }
  for (size_t width = 1; width <= 3; width++) {
    for (const Symmetry& symmetry : allSymmetries(width)) {
      if (isClosed[kindOf(symmetry)]) symmetries_[width].push_back(symmetry);
    }
  }
}

std::optional<Label> GateMatrices::mirrorOf(Label label, bool transposes, bool conjugates) const {
  const BlockMatrix image = Symmetry{{0, 1, 2}, transposes, conjugates}.of(matrices_[label]);
  if (phaseBetween(matrices_[label], image)) return label;
  for (Label other = 0; other < Label(matrices_.size()); other++) {
    if (phaseBetween(matrices_[other], image)) return other;
  }
  return {};
}

BlockMatrix GateMatrices::productOf(std::span<const Gate> gates, size_t width) const {
  BlockMatrix product = BlockMatrix::identity(width);
  for (const Gate& gate : gates) {
    const BlockMatrix& factor = matrices_[gate.label];
    const auto index = spread(gate.inlineWires());
    BlockMatrix next{product.width};
    for (size_t i = 0; i < factor.size(); i++) {
      for (size_t j = 0; j < factor.size(); j++) {
        const Complex entry = factor(i, j);
        if (entry == 0.0) continue;
        for (size_t rest = 0; rest < product.size(); rest++) {
          if (rest & index[factor.size() - 1]) continue;
          for (size_t k = 0; k < product.size(); k++) next(rest | index[i], k) += entry * product(rest | index[j], k);
        }
      }
    }
    product = next;
  }
  return product;
}

std::optional<Gates> GateMatrices::imageOf(const Gates& gates, const Symmetry& symmetry) const {
  Gates image;
  for (const Gate& gate : gates) {
    const auto mirror = mirrors_[kindOf(symmetry)][gate.label];
    if (!mirror) return {};
    image.push_back(Gate{*mirror, gate.wires}.moved(symmetry.renaming));
  }
  if (symmetry.transposes) std::ranges::reverse(image);
  return image;
}

}  // namespace kernels
