// Takes the fidelity of an image with every one of a list, in floats and many at a time. That beats a tree where the
// allowed error is so large that most projections are near each other.
#pragma once

#include "chain/columns/goal.hpp"

namespace d4max::chain::columns {

class Scan {
 public:
  Scan(const Goal& goal, size_t count);
  void set(size_t number, const Image& image);
  // Adds the numbers of all images within the infidelity, and of some just beyond it.
  void findNear(const Image& image, double infidelity, std::vector<uint32_t>& numbers) const;

 private:
  static constexpr size_t kLanes = 16;
  using Lanes = float __attribute__((vector_size(16)));
  // One entry of kLanes images.
  struct Pack {
    Lanes real[kLanes / 4], imag[kLanes / 4];
  };

  const Goal& goal_;
  size_t count_;
  Buffer<Pack> packs_;
};

}  // namespace d4max::chain::columns
