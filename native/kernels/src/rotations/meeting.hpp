// Decides whether so many layers of π/8 Pauli rotations bring a transfer matrix to a Clifford, by meeting in the middle
// (Gosset, Kliuchnikov, Mosca and Russo).
//
// The first layers are applied to the matrix, and a branch ends once its exponent is more than the remaining layers can
// take away. What survives is the frontier, a table of fingerprints. The remaining layers need no matrix and no memory:
// they are streamed as weighted rows and looked up. Each match is checked exactly, so a fingerprint can only cost time.
// The frontier moves on for as long as that is cheaper than streaming from where it stands.
//
// The search is complete provided that fewer layers have been ruled out.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "rotations/transfer.hpp"
#include "support/stop.hpp"

namespace kernels::rotations {

// The list of layers is a tree in prefix order: a layer is the nearest earlier one of one size less, and one more
// string.
struct Layer {
  int32_t size, lastString;
};

struct Question {
  int width;
  std::span<const int32_t> entries;  // all whole parts, then all multiples of √2
  int exponent;
  std::span<const RowPair> rowPairs;  // by string, from string 1
  std::span<const Layer> layers;
  int layerCount;
  double work;  // a weighted row takes one, and a matrix one for each row
  double bytes;
};

enum class Ending : int32_t { kComplete, kTime, kWork, kMemory };

struct Answer {
  Ending ending;
  // Places in the list of layers. If the search was complete, no path has fewer rotations.
  std::optional<std::vector<uint16_t>> path;
};

Answer meetInTheMiddle(const Question& question, Stop& stop);

}  // namespace kernels::rotations
