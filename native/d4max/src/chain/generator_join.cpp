#include "chain/generator_join.hpp"

#include <algorithm>
#include <bit>

#include "support/parallel.hpp"

namespace d4max::chain {
namespace {

constexpr int kMaxSites = 4;  // each sequence's images take the cube of the matrix's size
constexpr size_t kLanes = 16;
constexpr double kRounding = 1e-4;  // of the sum over the generators, in floats

// For each single X and Z as P, the coefficients of M·P·M† on the Hermitian Pauli strings.
std::vector<float> imagesUnder(const Matrix& matrix) {
  const size_t size = matrix.size;
  const Matrix inverse = adjoint(matrix);
  std::vector<float> coefficients;
  for (size_t bit = 1; bit < size; bit *= 2) {
    for (bool isX : {true, false}) {
      Matrix turned(size);
      for (size_t i = 0; i < size; i++) {
        for (size_t j = 0; j < size; j++)
          turned(i, j) = isX ? matrix(i, j ^ bit) : j & bit ? -matrix(i, j) : matrix(i, j);
      }
      const Matrix image = turned * inverse;
      for (size_t x = 0; x < size; x++) {
        for (size_t z = 0; z < size; z++) {
          Complex sum = 0;
          for (size_t j = 0; j < size; j++) sum += std::popcount(j & z) % 2 ? -image(j ^ x, j) : image(j ^ x, j);
          coefficients.push_back(float((std::popcount(x & z) % 2 ? sum.imag() : sum.real()) / double(size)));
        }
      }
    }
  }
  return coefficients;
}

NodeWalker productsOf(const Table& table, int level) {
  return NodeWalker(table, level, Vectors::columnsOf(Matrix::identity(table.alphabet.size)));
}

// Every product of one level, by the coefficients of its images that are not zero.
struct SparseHalves {
  SparseHalves(const Table& table, int level, bool comesLast, const Budget& budget) {
    NodeWalker walker = productsOf(table, level);
    for (uint32_t id = table.begin(level); id < table.end(level); id++) {
      if (!table.nodes[id].isLive()) continue;
      budget.checkTime();
      const Matrix product = walker.walk(id).toMatrix();
      for (const Symmetry& symmetry : table.alphabet.symmetries) {
        const auto images = imagesUnder(comesLast ? adjoint(symmetry.forwards(product)) : symmetry.forwards(product));
        for (uint32_t place = 0; place < images.size(); place++) {
          if (std::abs(images[place]) > 1e-9f) terms.push_back({place, images[place]});
        }
        halves.push_back({id, &symmetry, terms.size()});
      }
    }
  }

  struct Term {
    uint32_t place;
    float value;
  };
  struct Half {
    uint32_t node;
    const Symmetry* symmetry;
    size_t termsEnd;
  };
  Buffer<Term> terms;
  Buffer<Half> halves;
};

class Joiner {
 public:
  Joiner(const Table& table, const SparseHalves& sparse, const std::vector<Alphabet::Variant>& variants, int depth,
         bool sparseComesLast, std::atomic<double>& floor, const Budget& budget, Scorer& scorer)
      : table_(table),
        sparse_(sparse),
        variants_(variants),
        depth_(depth),
        sparseComesLast_(sparseComesLast),
        floor_(floor),
        budget_(budget),
        scorer_(scorer),
        walker_(productsOf(table, depth - depth / 2)) {}

  void operator()(size_t from, size_t to) {
    for (auto id = uint32_t(from); id < to; id++) {
      if (!table_.nodes[id].isLive()) continue;
      const Matrix product = walker_.walk(id).toMatrix();
      for (uint32_t variant = 0; variant < variants_.size(); variant++) {
        const Matrix& target = variants_[variant].matrix;
        const auto images = imagesUnder(sparseComesLast_ ? product * adjoint(target) : adjoint(product) * target);
        lanes_.resize(images.size());
        for (size_t place = 0; place < images.size(); place++) lanes_[place][queries_.size()] = images[place];
        queries_.push_back({id, variant});
        if (queries_.size() == kLanes) flush();
      }
    }
    if (!queries_.empty()) flush();
  }

 private:
  struct Query {
    uint32_t node, variant;
  };

  void flush() {
    budget_.checkTime();
    size_t term = 0;
    for (uint32_t half = 0; half < sparse_.halves.size(); half++) {
      std::array<float, kLanes> sums = {};
      for (; term < sparse_.halves[half].termsEnd; term++) {
        const auto [place, value] = sparse_.terms[term];
        for (size_t lane = 0; lane < kLanes; lane++) sums[lane] += value * lanes_[place][lane];
      }
      const auto floor = float(floor_.load(std::memory_order_relaxed) - kRounding);
      for (size_t lane = 0; lane < queries_.size(); lane++) {
        if (sums[lane] >= floor) propose(queries_[lane], half, sums[lane]);
      }
    }
    queries_.clear();
  }

  void propose(const Query& query, uint32_t number, double sum) {
    const SparseHalves::Half& half = sparse_.halves[number];
    const Origin origin{
        depth_, table_.nodes[query.node].cost + table_.nodes[half.node].cost, {query.node, query.variant, number}};
    if (!scorer_.mayWin(origin)) return;
    Sequence sequence = table_.sequenceOf(query.node);
    const Sequence other = half.symmetry->forwards(table_.sequenceOf(half.node));
    sequence.insert(sparseComesLast_ ? sequence.end() : sequence.begin(), other.begin(), other.end());
    scorer_.consider(variants_[query.variant].symmetry->forwards(std::move(sequence)), origin);
    // Another thread's higher floor may be overwritten, which only costs time.
    if (!scorer_.leastScore() && sum > floor_) floor_ = sum;
  }

  const Table& table_;
  const SparseHalves& sparse_;
  const std::vector<Alphabet::Variant>& variants_;
  const int depth_;
  const bool sparseComesLast_;
  std::atomic<double>& floor_;
  const Budget& budget_;
  Scorer& scorer_;
  NodeWalker walker_;
  std::vector<std::array<float, kLanes>> lanes_;
  std::vector<Query> queries_;
};

}  // namespace

bool suitsGeneratorJoin(const Objective& objective, const Scorer& scorer) {
  const bool isOverGenerators =
      objective.kind == Objective::Kind::kGeneratorsAfter || objective.kind == Objective::Kind::kGeneratorsBefore;
  return isOverGenerators && objective.sites > 1 && objective.sites <= kMaxSites && scorer.infidelityOfInterest() > 0.2;
}

void joinByGenerators(const Table& table, const Objective& objective, const std::vector<Alphabet::Variant>& variants,
                      int depth, double workSoFar, const Budget& budget, Scorer& scorer) {
  const int lower = depth / 2, upper = depth - lower;
  const auto queries = double(table.size(upper) * variants.size()),
             halves = double(table.size(lower) * table.alphabet.symmetries.size());
  // A sequence's images take about as long as 100 products, and a pair of halves a tenth of one.
  budget.checkWork(workSoFar + 100 * (queries + halves) + 0.1 * queries * halves);
  const bool sparseComesLast = objective.kind == Objective::Kind::kGeneratorsAfter;
  const SparseHalves sparse(table, lower, sparseComesLast, budget);
  const double score = scorer.leastScore().value_or(scorer.winner() ? scorer.winner()->score : -objective.perfectScore);
  std::atomic<double> floor = 2 * objective.sites * score / objective.perfectScore;
  forChunks(table.begin(upper), table.end(upper), 64, budget,
            [&] { return Joiner(table, sparse, variants, depth, sparseComesLast, floor, budget, scorer); });
}

}  // namespace d4max::chain
