// Replacements from the solver's circuits for a block's matrix, and from their images under its symmetries.
// A kernel does not call the solver. It uses the answers that it is given, and lists the questions that it lacks.
// Blocks whose matrices are images of each other under a symmetry of the gate set share their questions and answers.
#pragma once

#include <map>
#include <unordered_map>

#include "support/hash.hpp"
#include "sweep/window.hpp"

namespace kernels {

// Two fingerprints of the matrix, and then its width and edges. A collision only loses a replacement, since each is
// checked against its block.
using MatrixKey = std::array<int64_t, 3>;

// A window with no layers asks for the least depth.
struct Question {
  MatrixKey key;
  Window window;
  int64_t edges;
  BlockMatrix matrix;
};

struct Answer {
  Window window;
  std::optional<Gates> gates;  // empty where the solver found no circuit
};

using Answers = std::map<MatrixKey, std::vector<Answer>>;

class SolverReplacer : public Replacer {
 public:
  // `isReversed` says that the sweep runs backwards, and so hands its blocks over last gate first.
  SolverReplacer(const Legend& legend, const Coupling& coupling, const GateMatrices& matrices, Answers answers,
                 size_t maxQuestions, bool isReversed);

  void propose(const Block& block, std::vector<Replacement>& replacements) override;

  int64_t leastMixing = 0;  // the fewest gates besides CX and phases in a block that it looks at
  int32_t maxCells = 0;     // of a question's window; with none, it asks for the least depth
  std::vector<Question> questions;

 private:
  // What it knows of all blocks with the same gates and edges.
  struct Known {
    MatrixKey key;
    const Symmetry* toQuestion;
    std::vector<Circuit> circuits;
  };

  Gates inOrder(Gates gates) const;
  Known lookUp(const Gates& gates, size_t width, EdgeMask edges) const;
  void ask(const Block& block, EdgeMask edges, const Known& known);

  const Legend& legend_;
  const Coupling& coupling_;
  const GateMatrices& matrices_;
  Answers answers_;
  const size_t maxQuestions_;
  const bool isReversed_;
  std::unordered_map<Gates, Known, BytesHash> known_;  // by a block's gates, and one for its edges
  Gates key_;
};

}  // namespace kernels
