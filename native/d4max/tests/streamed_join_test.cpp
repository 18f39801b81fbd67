// The join that stores no last level, against the one that does.
#include "chain/streamed_join.hpp"

#include "check.hpp"
#include "ring.hpp"

using namespace d4max;
using namespace d4max::chain;
using namespace d4max::test;

namespace {

constexpr double kInfidelity = 1e-12;

// A product of `depth` random layers, turned away by most of the infidelity that is allowed.
Matrix randomTarget(const Alphabet& alphabet, int depth, Random& random) {
  Sequence sequence;
  for (size_t last = 0; depth > 0;) {
    const size_t next = 1 + random.next() % (alphabet.layers.size() - 1);
    if (!alphabet.layers[last].mayPrecede(alphabet.layers[next])) continue;
    for (uint32_t factor : alphabet.layers[next].sequence()) sequence.push_back(factor);
    last = next;
    depth--;
  }
  Walker walker(alphabet.matrices, Vectors::columnsOf(Matrix::identity(alphabet.size)));
  const Matrix basis = randomUnitary(alphabet.size, random);
  Matrix turn = Matrix::identity(alphabet.size);
  turn(0, 0) = std::polar(1.0, std::sqrt(0.9 * kInfidelity * double(alphabet.size)));
  return basis * turn * adjoint(basis) * walker.walk(sequence).toMatrix();
}

void checkJoinsAgree(std::vector<Factor> factors, int sites, int depth, Random& random) {
  for (Factor& factor : factors) factor.cost = uint32_t(factor.matrix.size);
  Table table(factors, sites);
  table.growTo(depth - depth / 2, {}, "");
  int compared = 0;
  for (int round = 0; round < 12; round++) {
    Objective objective;
    objective.sites = sites;
    objective.perfectScore = 1;
    objective.target = randomTarget(table.alphabet, depth, random);
    const auto variants = table.alphabet.variantsOf(objective.target);
    for (int tried = 0;; tried++) {
      CHECK(tried <= depth, "the target's own sequence was missed");
      const Split split{.outer = tried / 2, .inner = tried - tried / 2};
      const double leastScore = std::sqrt(1 - kInfidelity);
      Scorer stored(objective, table.alphabet, leastScore), streamed(objective, table.alphabet, leastScore);
      ExactJoin(table, variants).run(split, 0, {}, stored);
      if (split.outer && StreamedJoin(table, variants, split).run({.threads = 3}, streamed)) {
        CHECK(stored.winner().has_value() == streamed.winner().has_value(), sites << " sites, depth " << tried);
        if (stored.winner()) {
          CHECK(stored.winner()->origin.cost == streamed.winner()->origin.cost, sites << " sites, depth " << tried);
          compared++;
        }
      }
      if (stored.winner()) break;
    }
  }
  CHECK(compared >= 6, sites << " sites: " << compared);
}

}  // namespace

int main() {
  Random random(1);
  checkJoinsAgree(cliffordT(1), 1, 14, random);
  for (int depth : {7, 8}) checkJoinsAgree(cliffordT(2), 2, depth, random);
  for (int depth : {4, 5}) checkJoinsAgree(cliffordT(3), 3, depth, random);
  checkJoinsAgree(cliffordT(4), 4, 3, random);

  auto line = cliffordT(3);
  std::erase_if(line, [](const Factor& factor) { return factor.siteMask() == 0b101; });
  checkJoinsAgree(line, 3, 4, random);

  // No symmetry is left, and a factor has three sites.
  auto lopsided = cliffordT(4);
  lopsided[0].matrix = randomUnitary(2, random);
  lopsided.push_back({{0, 1, 3}, randomUnitary(8, random)});
  checkJoinsAgree(lopsided, 4, 2, random);
}
