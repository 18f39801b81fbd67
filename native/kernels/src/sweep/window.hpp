// The layers in which each wire of a block may have gates. A question to the solver has one, so that any answer fits
// the times at which the wires arrive and are needed.
#pragma once

#include <optional>

#include "sweep/block_matrix.hpp"
#include "sweep/sweep.hpp"

namespace kernels {

struct Window {
  // A window in which any circuit ends the block's longest path sooner, and makes no other path as long. It has the
  // block's own shape, and up to `margin` layers of each wire's slack on either side, while it has fewer than
  // `maxCells` pairs of a wire and a layer. Empty if the shape alone has more.
  static std::optional<Window> toShorten(const Block& block, int32_t maxCells, int32_t margin);

  int32_t depth() const;
  int32_t cells() const;
  Window reversed() const;
  Window image(const Symmetry& symmetry) const;
  bool contains(const Window& other) const;
  bool operator==(const Window&) const = default;

  // From the first layer that is free, to the first after it that is not. A wire that the block lacks has no layer.
  std::array<int32_t, 3> starts = {}, ends = {};
};

}  // namespace kernels
