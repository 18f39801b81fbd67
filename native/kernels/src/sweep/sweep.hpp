// Slides blocks of up to three wires over a word, and judges each replacement by the whole word's paths.
//
// The sweep keeps a cut through the word. Behind it, each wire's time is known, and ahead of it, each step's tail, the
// longest path from it to the end. Every path crosses the cut, so a block that starts at the cut knows what it costs.
#pragma once

#include "support/small_list.hpp"
#include "support/stop.hpp"
#include "words/timing.hpp"

namespace kernels {

struct Block {
  Steps steps;  // on wires numbered from 0
  SmallList<int32_t, 3> wires, arrivals, tails;
};

struct Replacement {
  std::span<const Step> steps;
  double phase;
};

class Replacer {
 public:
  virtual ~Replacer() = default;
  // Adds words that equal the block, with no more costly gates. They last until the next call.
  virtual void propose(const Block& block, std::vector<Replacement>& replacements) = 0;

  std::vector<bool> takes;           // by label: the gates that its blocks may hold
  std::array<int32_t, 4> maxDepths;  // by the block's width
  int32_t maxSlack;                  // it is not asked about blocks further than this from the critical path
};

// For a slice of a longer word: when each wire comes in, and the depth that follows on it.
struct Surroundings {
  std::span<const int32_t> arrivals, tails;
};

struct Swept {
  Word word;
  int64_t tried = 0, improved = 0;
};

// A shaken sweep leaves a local optimum. It cuts its blocks short at random, asks about them with blurred times, and
// takes a replacement that is worse by up to the heat, as long as the whole word gets no deeper.
struct Shake {
  uint64_t seed = 0;
  int32_t heat = 0;  // none for a plain sweep
};

// Once the stop is due, it replaces nothing more.
Swept sweep(std::span<const Step> steps, const Legend& legend, Surroundings surroundings, Replacer& replacer,
            Stop& stop, Shake shake = {});

}  // namespace kernels
