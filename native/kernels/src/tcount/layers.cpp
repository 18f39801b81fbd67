#include "tcount/layers.hpp"

#include <algorithm>

#include "tcount/span.hpp"

namespace kernels::tcount {
namespace {

constexpr int kUnplaced = -1;

class Partition {
 public:
  explicit Partition(std::span<const Pauli> rotations)
      : rotations_(rotations),
        blockers_(blockersOf(rotations)),
        blocked_(rotations.size()),
        layerOf_(rotations.size(), kUnplaced) {
    for (uint32_t later = 0; later < rotations.size(); later++) {
      for (uint32_t earlier : blockers_[later]) blocked_[earlier].push_back(later);
    }
  }

  // Fills one layer after another, first with the rotations that the longest chains wait for.
  Layers run(Random& random, Stop& stop) {
    std::vector<double> heights(rotations_.size());
    std::vector<uint32_t> waiting;
    for (auto i = uint32_t(rotations_.size()); i-- > 0;) {
      for (uint32_t later : blocked_[i]) heights[i] = std::max(heights[i], heights[later] + 1);
      heights[i] += 0.01 * random.unit();
      waiting.push_back(i);
    }
    std::ranges::stable_sort(waiting, std::greater(), [&](uint32_t i) { return heights[i]; });
    while (!waiting.empty()) {
      layers_.emplace_back();
      spans_.emplace_back();
      std::erase_if(waiting, [&](uint32_t rotation) {
        stop.check();
        auto isPlaced = [&](uint32_t blocker) { return layerOf_[blocker] != kUnplaced; };
        return std::ranges::all_of(blockers_[rotation], isPlaced) && place(rotation);
      });
    }
    return layers_;
  }

 private:
  struct Move {
    uint32_t rotation;
    int displacedBy;  // the move that takes its place
  };

  std::pair<int, int> allowedLayers(uint32_t rotation) const {
    int first = 0, end = int(layers_.size());
    for (uint32_t earlier : blockers_[rotation]) first = std::max(first, layerOf_[earlier] + 1);
    for (uint32_t later : blocked_[rotation]) {
      if (layerOf_[later] != kUnplaced) end = std::min(end, layerOf_[later]);
    }
    return {first, end};
  }

  // A rotation that depends on a layer can take the place of any that it depends on, which then looks for another
  // layer.
  bool place(uint32_t rotation) {
    std::vector<Move> moves = {{rotation, kUnplaced}};
    std::vector<bool> isSeen(rotations_.size());
    for (int next = 0; next < int(moves.size()); next++) {
      const uint32_t mover = moves[next].rotation;
      for (auto [layer, end] = allowedLayers(mover); layer < end; layer++) {
        if (layer == layerOf_[mover]) continue;
        const auto dependencies = spans_[layer].coordinatesOf(rotations_[mover]);
        if (!dependencies) return shift(moves, next, layer);
        forBits(*dependencies, [&, layer = layer](size_t i) {
          const uint32_t displaced = layers_[layer][i];
          if (!isSeen[displaced]) moves.push_back({displaced, next});
          isSeen[displaced] = true;
        });
      }
    }
    return false;
  }

  // False if two of the moves, each allowed by itself, would put rotations out of their order.
  bool shift(const std::vector<Move>& moves, int last, int layer) {
    const std::vector<int> before = layerOf_;
    std::vector<uint32_t> movers;
    for (int move = last; move != kUnplaced; move = moves[move].displacedBy) {
      movers.push_back(moves[move].rotation);
      std::swap(layerOf_[movers.back()], layer);
    }
    for (uint32_t mover : movers) {
      const auto [first, end] = allowedLayers(mover);
      if (first <= layerOf_[mover] && layerOf_[mover] < end) continue;
      layerOf_ = before;
      return false;
    }
    for (uint32_t mover : movers) {
      if (before[mover] != kUnplaced) std::erase(layers_[before[mover]], mover);
      layers_[layerOf_[mover]].push_back(mover);
    }
    for (uint32_t mover : movers) {
      Span& span = spans_[layerOf_[mover]] = {};
      for (uint32_t member : layers_[layerOf_[mover]]) span.add(rotations_[member]);
    }
    return true;
  }

  const std::span<const Pauli> rotations_;
  std::vector<std::vector<uint32_t>> blockers_, blocked_;
  std::vector<int> layerOf_;
  Layers layers_;
  std::vector<Span> spans_;
};

}  // namespace

Layers layersOf(std::span<const Pauli> rotations, Random& random, Stop& stop) {
  return Partition(rotations).run(random, stop);
}

}  // namespace kernels::tcount
