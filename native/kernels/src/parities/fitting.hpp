// The CX and phases on two or three wires that fit best between the times at which the wires arrive and are needed.
#pragma once

#include <map>
#include <optional>

#include "parities/tables.hpp"

namespace kernels::parities {

// What a block of CX and phase gates computes.
struct PhaseBlock {
  static PhaseBlock of(std::span<const Gate> gates);

  std::array<uint8_t, 8> eighths = {};  // by parity
  Rows rows = kIdentity;                // at the start
};

// A time for each of the block's wires.
using WireTimes = SmallList<int32_t, 3>;

// It keeps its tables and answers, which take long to find. They never change an answer.
class Fitter {
 public:
  // A tail is the depth that follows on a wire. Null if the edges do not allow the block. The gates are on the wires
  // 0 to 2, and last until the next call.
  const Gates* fit(const PhaseBlock& block, const WireTimes& arrivals, const WireTimes& tails, EdgeMask edges);
  // Whether the edges can bring the parity of all the wires onto one of them.
  bool canForm(size_t width, EdgeMask edges);

 private:
  struct Answer {
    uint64_t key = 0;  // no question has this one
    bool fits = false;
    Gates gates;
  };
  Tables& tablesFor(EdgeMask edges);

  std::map<EdgeMask, Tables> tables_;
  std::vector<Answer> answers_;  // by a hash of the question; a new one takes the place of an old one
};

// Lends a fitter that earlier calls have filled. Each thread that is at work gets its own.
class FitterLoan {
 public:
  FitterLoan();
  ~FitterLoan();
  Fitter& operator*() { return *fitter_; }

 private:
  std::unique_ptr<Fitter> fitter_;
};

}  // namespace kernels::parities
