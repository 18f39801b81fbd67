// Replacements from the solver: a circuit of least depth for the block's matrix, and its equally shallow variants.
// A kernel does not call the solver. It uses the answers that it is given, and lists the questions that it lacks.
// Blocks whose matrices are images of each other under a symmetry of the gate set share one question.
#pragma once

#include <map>
#include <unordered_map>

#include "support/hash.hpp"
#include "sweep/block_matrix.hpp"
#include "sweep/sweep.hpp"

namespace kernels {

// Two fingerprints of the matrix, and then its width and edges. A collision only loses a replacement, since each is
// checked against its block.
using QuestionKey = std::array<int64_t, 3>;

struct Question {
  QuestionKey key;
  int64_t edges;
  BlockMatrix matrix;
};

// Empty where the solver found no circuit.
using Answers = std::map<QuestionKey, std::optional<Gates>>;

class SolverReplacer : public Replacer {
 public:
  // `isReversed` says that the sweep runs backwards, and so hands its blocks over last gate first.
  SolverReplacer(const Legend& legend, const Coupling& coupling, const GateMatrices& matrices, Answers answers,
                 size_t maxQuestions, bool isReversed);

  void propose(const Block& block, std::vector<Replacement>& replacements) override;

  int64_t leastMixing = 0;  // the fewest gates besides CX and phases in a block that it looks at
  std::vector<Question> questions;

 private:
  std::vector<Circuit> circuitsFor(const Gates& gates, size_t width, EdgeMask edges);

  const Legend& legend_;
  const Coupling& coupling_;
  const GateMatrices& matrices_;
  Answers answers_;
  const size_t maxQuestions_;
  const bool isReversed_;
  std::unordered_map<Gates, std::vector<Circuit>, BytesHash> known_;  // by a block's gates, and one for its edges
  Gates key_;
};

}  // namespace kernels
