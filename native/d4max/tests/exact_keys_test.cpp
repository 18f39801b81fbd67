// Tables in exact arithmetic, against those that multiply their sequences out.
#include "chain/table.hpp"
#include "check.hpp"
#include "ring.hpp"

using namespace d4max;
using namespace d4max::chain;
using namespace d4max::test;

namespace {

void checkArithmetic(Random& random) {
  for (int round = 0; round < 1000; round++) {
    Residue::Sum sum;
    __uint128_t expected = 0;
    for (unsigned term = 0; term < Residue::Sum::kMostTerms; term++) {
      const uint64_t a = random.next() % Residue::kPrime, b = random.next() % Residue::kPrime;
      sum.add(Residue(int64_t(a)), Residue(int64_t(b)));
      expected += __uint128_t(a) * b;
    }
    const Residue x = sum.reduced();
    CHECK(x == Residue(int64_t(expected % Residue::kPrime)), round);
    CHECK(x * x.inverse() == Residue(1) && x + x * Residue(-1) == Residue(), round);
  }
}

// The same group in a basis that is turned on each site. The turn is real, so the symmetries stay.
std::vector<Factor> turned(std::vector<Factor> factors) {
  const Matrix turn = matrixOf(2, {std::cos(0.3), -std::sin(0.3), std::sin(0.3), std::cos(0.3)});
  for (Factor& factor : factors) {
    Matrix wide(factor.matrix.size);
    for (size_t i = 0; i < wide.size; i++) {
      for (size_t j = 0; j < wide.size; j++) {
        wide(i, j) = 1;
        for (size_t bit = 0; bit < factor.sites.size(); bit++) wide(i, j) *= turn(i >> bit & 1, j >> bit & 1);
      }
    }
    factor.matrix = wide * factor.matrix * adjoint(wide);
  }
  return factors;
}

// How many products there are of each cost.
std::map<uint32_t, size_t> censusOf(const Table& table, int level) {
  std::map<uint32_t, size_t> census;
  for (uint32_t id = table.begin(level); id < table.end(level); id++) {
    if (table.nodes[id].isLive()) census[table.nodes[id].cost]++;
  }
  return census;
}

void checkTablesAgree(std::vector<Factor> factors, int sites, int levels, Random& random) {
  for (Factor& factor : factors) {
    factor.cost = uint32_t(factor.matrix.size);
    factor.matrix = std::polar(1.0, 3 * random.signedUnit()) * factor.matrix;
  }
  Table exact(factors, sites), rounded(turned(factors), sites);
  CHECK(exact.isExact() && !rounded.isExact(), sites);
  exact.growTo(levels, {.threads = 3}, "");
  rounded.growTo(levels, {.threads = 3}, "");
  for (int level = 0; level <= levels; level++) {
    CHECK(censusOf(exact, level) == censusOf(rounded, level), sites << " sites, level " << level);
  }
}

// T and a gate a hair from it must stay two products.
void checkNearMissIsNotExact() {
  auto factors = cliffordT(1);
  factors[2].matrix = matrixOf(2, {1, 0, 0, std::polar(1.0, std::numbers::pi / 4 + 1e-10)});
  Table table(factors, 1);
  table.growTo(1, {}, "");
  CHECK(!table.isExact() && table.size(1) == 3, table.size(1));
}

}  // namespace

int main() {
  Random random(1);
  checkArithmetic(random);
  checkTablesAgree(cliffordT(1), 1, 18, random);
  checkTablesAgree(cliffordT(2), 2, 6, random);
  checkTablesAgree(cliffordT(3), 3, 3, random);
  checkTablesAgree(cliffordT(4), 4, 2, random);

  // H·T·H has entries that are no roots of unity. It also spoils the renaming and the conjugation.
  auto lopsided = cliffordT(2);
  lopsided[2].matrix = lopsided[0].matrix * lopsided[1].matrix * lopsided[0].matrix;
  checkTablesAgree(lopsided, 2, 4, random);
  checkNearMissIsNotExact();
}
