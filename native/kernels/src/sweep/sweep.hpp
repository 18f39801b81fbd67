// Slides blocks of up to three wires over a circuit, and scores each replacement by the whole circuit's paths.
//
// The sweep keeps a cut through the circuit. Behind it, each wire's time is known, and ahead of it, each gate's tail,
// the longest path from it to the end. Every path crosses the cut, so a block that starts at the cut knows what it
// costs.
#pragma once

#include "circuit/timing.hpp"
#include "support/small_list.hpp"
#include "support/stop.hpp"

namespace kernels {

struct Block {
  Gates gates;  // on wires numbered from 0
  SmallList<int32_t, 3> wires, arrivals, tails;
};

struct Replacement {
  std::span<const Gate> gates;
  double phase;
};

class Replacer {
 public:
  virtual ~Replacer() = default;
  // Adds circuits that equal the block, with no more costly gates. They last until the next call.
  virtual void propose(const Block& block, std::vector<Replacement>& replacements) = 0;

  std::vector<bool> takes;           // by label: the gates that its blocks may hold
  std::array<int32_t, 4> maxDepths;  // by the block's width
  int32_t maxSlack;                  // it is not asked about blocks further than this from the critical path
};

// For a slice of a longer circuit: when each wire comes in, and the depth that follows on it.
struct Surroundings {
  std::span<const int32_t> arrivals, tails;
};

struct Swept {
  Circuit circuit;
  int64_t tried = 0, improved = 0;
};

// A shaken sweep leaves a local optimum. It cuts its blocks short at random, asks about them with blurred times, and
// takes a replacement that is worse by up to the heat, as long as the whole circuit gets no deeper.
struct Shake {
  uint64_t seed = 0;
  int32_t heat = 0;  // none for a plain sweep
};

// Once the stop is due, it replaces nothing more.
Swept sweep(std::span<const Gate> gates, const Legend& legend, Surroundings surroundings, Replacer& replacer,
            Stop& stop, Shake shake = {});

}  // namespace kernels
