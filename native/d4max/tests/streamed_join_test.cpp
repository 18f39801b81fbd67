// The joins that store no last level, against the one that does.
#include "chain/streamed_join.hpp"

#include "check.hpp"
#include "ring.hpp"

using namespace d4max;
using namespace d4max::chain;
using namespace d4max::test;

namespace {

constexpr double kInfidelity = 1e-12;

// The product of a sequence, turned away by most of the infidelity that is allowed.
Matrix targetNear(const Alphabet& alphabet, const Sequence& sequence, Random& random) {
  Walker walker(alphabet.matrices, Vectors::columnsOf(Matrix::identity(alphabet.size)));
  const Matrix basis = randomUnitary(alphabet.size, random);
  Matrix turn = Matrix::identity(alphabet.size);
  turn(0, 0) = std::polar(1.0, std::sqrt(0.9 * kInfidelity * double(alphabet.size)));
  return basis * turn * adjoint(basis) * walker.walk(sequence).toMatrix();
}

Sequence randomLayers(const Alphabet& alphabet, int depth, Random& random) {
  Sequence sequence;
  for (size_t last = 0; depth > 0;) {
    const size_t next = 1 + random.next() % (alphabet.layers.size() - 1);
    if (!alphabet.layers[last].mayPrecede(alphabet.layers[next])) continue;
    for (uint32_t factor : alphabet.layers[next].sequence()) sequence.push_back(factor);
    last = next;
    depth--;
  }
  return sequence;
}

Split parentsFor(Subgroup subgroup, Split split) {
  if (subgroup == Subgroup::kSitePhases) return {.outer = split.outer - 1, .inner = split.inner - 1};
  return {.outer = Halves::baseOf(split.outer), .inner = Halves::baseOf(split.inner)};
}

std::optional<uint32_t> costOf(const Scorer& scorer) {
  return scorer.winner() ? std::optional(scorer.winner()->origin.cost) : std::nullopt;
}

// With no subgroup, there is no sieve.
bool tryJoin(const Halves& halves, std::optional<Subgroup> subgroup, Scorer& scorer) {
  const Budget budget{.threads = 3};
  if (!subgroup) return joinStreamed(halves, budget, scorer);
  const auto stems =
      siftCosets(halves, *subgroup, parentsFor(*subgroup, halves.split), scorer.infidelityOfInterest(), budget);
  return stems && joinStreamed(halves, *stems, budget, scorer);
}

void checkJoinsAgree(Table& table, int depth, Random& random) {
  int compared = 0;
  for (int round = 0; round < 8; round++) {
    Objective objective;
    objective.sites = std::countr_zero(table.alphabet.size);
    objective.perfectScore = 1;
    objective.target = targetNear(table.alphabet, randomLayers(table.alphabet, depth, random), random);
    const auto variants = table.alphabet.variantsOf(objective.target);
    for (int tried = 0;; tried++) {
      CHECK(tried <= depth, "the target's own sequence was missed");
      const Split split{.outer = tried / 2, .inner = tried - tried / 2};
      const double leastScore = std::sqrt(1 - kInfidelity);
      Scorer stored(objective, table.alphabet, leastScore);
      ExactJoin(table, variants).run(split, 0, {}, stored);
      for (const auto subgroup : {std::optional<Subgroup>(), {Subgroup::kMonomial}, {Subgroup::kSitePhases}}) {
        Scorer streamed(objective, table.alphabet, leastScore);
        if (!split.outer || !tryJoin(Halves(table, variants, split, {}, ""), subgroup, streamed)) continue;
        CHECK(costOf(stored) == costOf(streamed), objective.sites << " sites, depth " << tried);
        compared += stored.winner().has_value();
      }
      if (stored.winner()) break;
    }
  }
  CHECK(compared >= 4, table.alphabet.size << " rows: " << compared);
}

uint32_t randomNode(const Table& table, int level, Random& random) {
  for (;;) {
    const auto id = uint32_t(table.begin(level) + random.next() % table.size(level));
    if (table.nodes[id].isLive()) return id;
  }
}

// Whether a stem of the first start leads to this node's own sequence.
bool leadsTo(const Buffer<Stem>& stems, const Table& table, uint32_t id) {
  const Node &node = table.nodes[id], &parent = table.nodes[node.parent];
  return std::ranges::any_of(stems, [&](const Stem& stem) {
    const bool isPrefix =
        stem.layer ? stem.node == parent.parent && stem.layer == parent.layer : stem.node == node.parent;
    return stem.start == 0 && isPrefix && !(stem.needless & table.alphabet.layers[node.layer].members);
  });
}

// A target has many sequences, so a join could hide the loss of one. Here both halves must survive as they are.
// Gives the number of times that the sieve applied.
int checkSieveKeepsHalves(Table& table, Split split, Subgroup subgroup, Random& random) {
  int sifted = 0;
  for (int round = 0; round < 16; round++) {
    const uint32_t inner = randomNode(table, split.inner, random);
    const uint32_t outer = randomNode(table.ofInverses(), split.outer, random);
    Sequence sequence = table.sequenceOf(inner);
    for (uint32_t factor : table.undoing(table.ofInverses().sequenceOf(outer))) sequence.push_back(factor);
    const auto variants = table.alphabet.variantsOf(targetNear(table.alphabet, sequence, random));
    const Halves halves(table, variants, split, {}, "");
    const auto stems = siftCosets(halves, subgroup, parentsFor(subgroup, split), kInfidelity, {.threads = 2});
    if (!stems) continue;
    CHECK(leadsTo(stems->inner, halves.inner, inner) && leadsTo(stems->outer, halves.outer, outer),
          table.alphabet.size << " rows, round " << round);
    sifted++;
  }
  return sifted;
}

void check(std::vector<Factor> factors, int sites, int depth, Random& random) {
  for (Factor& factor : factors) factor.cost = uint32_t(factor.matrix.size);
  Table table(factors, sites);
  const Split split{.outer = depth / 2, .inner = depth - depth / 2};
  table.growTo(split.inner, {}, "");
  table.ofInverses().growTo(split.outer, {}, "");
  checkJoinsAgree(table, depth, random);
  const int monomial = checkSieveKeepsHalves(table, split, Subgroup::kMonomial, random);
  const int phases = checkSieveKeepsHalves(table, split, Subgroup::kSitePhases, random);
  CHECK(sites == 1 || monomial >= 8, sites << " sites, depth " << depth << ": " << monomial);
  CHECK(sites < 3 || phases >= 8, sites << " sites, depth " << depth << ": " << phases);
}

}  // namespace

int main() {
  Random random(1);
  check(cliffordT(1), 1, 14, random);
  for (int depth : {7, 8}) check(cliffordT(2), 2, depth, random);
  for (int depth : {4, 6}) check(cliffordT(3), 3, depth, random);
  check(cliffordT(4), 4, 3, random);

  auto line = cliffordT(3);
  std::erase_if(line, [](const Factor& factor) { return factor.siteMask() == 0b101; });
  check(line, 3, 5, random);

  // In place of T†, a phase that has no inverse in the set. So the outer half has a table of its own.
  auto oneWay = cliffordT(3);
  for (Factor& factor : oneWay) {
    if (factor.matrix(1, 1).imag() < 0) factor.matrix(1, 1) = std::polar(1.0, 0.3);
  }
  check(oneWay, 3, 6, random);

  // Factors on two sites outside the subgroup, so that a monomial factor can lie before one on either site.
  auto controlled = cliffordT(3);
  const double r = std::numbers::sqrt2 / 2;
  controlled.push_back({{0, 1}, matrixOf(4, {1, 0, 0, 0, 0, r, 0, r, 0, 0, 1, 0, 0, r, 0, -r})});
  controlled.push_back({{1, 2}, matrixOf(4, {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, r, r, 0, 0, r, -r})});
  check(controlled, 3, 6, random);

  // Monomial factors that are no phase on one site: X, and a diagonal on all three.
  auto monomials = cliffordT(3);
  for (int site = 0; site < 3; site++) monomials.push_back({{site}, matrixOf(2, {0, 1, 1, 0})});
  monomials.push_back({{0, 1, 2}, Matrix::identity(8)});
  monomials.back().matrix(7, 7) = -1;
  check(monomials, 3, 6, random);

  // No symmetry is left, and a factor has three sites.
  auto lopsided = cliffordT(4);
  lopsided[0].matrix = randomUnitary(2, random);
  lopsided.push_back({{0, 1, 3}, randomUnitary(8, random)});
  check(lopsided, 4, 2, random);

  // The masks of factors end before H on the second site.
  std::vector<Factor> many;
  for (int i = 1; i <= 60; i++)
    many.push_back({{0}, matrixOf(2, {1, 0, 0, std::polar(1.0, 2 * std::numbers::pi * i / 61)})});
  for (const Factor& factor : cliffordT(2)) {
    if (factor.matrix(1, 1).imag() == 0) many.push_back(factor);
  }
  many.insert(many.begin(), cliffordT(2).back());
  check(many, 2, 5, random);
}
