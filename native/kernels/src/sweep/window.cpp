#include "sweep/window.hpp"

#include <ranges>

namespace kernels {
namespace {

// Every gate is as late as it can be, while each wire ends as early as it can.
Window tightWindow(const Block& block) {
  Window window;
  std::ranges::copy(block.arrivals, window.ends.begin());
  for (const Gate& gate : block.gates) occupy(window.ends, gate.inlineWires(), 1);
  auto mirrored = [last = window.depth()](int32_t time) { return last - time; };
  std::array<int32_t, 3> backwards;
  std::ranges::transform(window.ends, backwards.begin(), mirrored);
  for (const Gate& gate : block.gates | std::views::reverse) occupy(backwards, gate.inlineWires(), 1);
  std::ranges::transform(backwards, window.starts.begin(), mirrored);
  return window;
}

// So that the first free layer is 0, and a wire with none has 0 for both.
Window normalised(Window window) {
  int32_t origin = INT32_MAX;
  for (size_t wire = 0; wire < 3; wire++) {
    if (window.starts[wire] < window.ends[wire]) origin = std::min(origin, window.starts[wire]);
  }
  for (size_t wire = 0; wire < 3; wire++) {
    const bool isFree = window.starts[wire] < window.ends[wire];
    window.starts[wire] = isFree ? window.starts[wire] - origin : 0;
    window.ends[wire] = isFree ? window.ends[wire] - origin : 0;
  }
  return window;
}

}  // namespace

std::optional<Window> Window::toShorten(const Block& block, int32_t maxCells, int32_t margin) {
  Window window = tightWindow(block);
  const auto wires = std::views::iota(size_t(0), block.wires.size());
  auto pathThrough = [&](size_t wire) { return window.ends[wire] + block.tails[wire]; };
  const size_t critical = std::ranges::max(wires, {}, pathThrough);
  window.ends[critical]--;
  const int32_t longest = pathThrough(critical);
  if (window.cells() > maxCells) return {};
  for (int32_t step = 0; step < margin; step++) {
    for (size_t wire : wires) {
      if (window.cells() < maxCells && window.starts[wire] > block.arrivals[wire]) window.starts[wire]--;
      if (window.cells() < maxCells && pathThrough(wire) < longest) window.ends[wire]++;
    }
  }
  if (window.cells() == 0) return {};
  return normalised(window);
}

int32_t Window::depth() const { return std::ranges::max(ends); }

int32_t Window::cells() const {
  int32_t count = 0;
  for (size_t wire = 0; wire < 3; wire++) count += std::max(0, ends[wire] - starts[wire]);
  return count;
}

Window Window::reversed() const {
  Window result;
  std::ranges::transform(ends, result.starts.begin(), std::negate());
  std::ranges::transform(starts, result.ends.begin(), std::negate());
  return normalised(result);
}

Window Window::image(const Symmetry& symmetry) const {
  Window result;
  for (size_t wire = 0; wire < 3; wire++) {
    result.starts[symmetry.renaming[wire]] = starts[wire];
    result.ends[symmetry.renaming[wire]] = ends[wire];
  }
  return symmetry.transposes ? result.reversed() : result;
}

bool Window::contains(const Window& other) const {
  for (int32_t shift = 0; shift + other.depth() <= depth(); shift++) {
    auto covers = [&](size_t wire) {
      return other.ends[wire] == 0 ||
             (starts[wire] <= other.starts[wire] + shift && other.ends[wire] + shift <= ends[wire]);
    };
    if (covers(0) && covers(1) && covers(2)) return true;
  }
  return false;
}

}  // namespace kernels
