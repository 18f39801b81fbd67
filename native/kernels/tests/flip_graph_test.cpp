// Walks on random forms, against the cubic part that their truth tables give.
#include "tcount/flip_graph.hpp"

#include "check.hpp"
#include "support/bits.hpp"

namespace kernels::tcount {
namespace {

constexpr size_t kVariables = 9;

std::vector<bool> cubicPartOf(const std::vector<Ccz>& terms) {
  std::vector<bool> table(bitOf(kVariables));
  for (uint64_t input = 0; input < table.size(); input++) {
    for (const auto& [a, b, c] : terms) {
      if (std::popcount(input & a) & std::popcount(input & b) & std::popcount(input & c) & 1) table[input].flip();
    }
  }
  // The Möbius transform turns values into coefficients.
  for (size_t variable = 0; variable < kVariables; variable++) {
    for (uint64_t set = 0; set < table.size(); set++) {
      if (hasBit(set, variable) && table[set ^ bitOf(variable)]) table[set].flip();
    }
  }
  for (uint64_t set = 0; set < table.size(); set++) table[set] = table[set] && std::popcount(set) == 3;
  return table;
}

void checkWalk(uint64_t seed, bool isTrilinear) {
  Random random(seed);
  std::vector<Ccz> terms(seed);
  for (Ccz& term : terms) {
    for (size_t place = 0; place < 3; place++) {
      term[place] = isTrilinear ? random.below(8) << 3 * place : random.below(bitOf(kVariables));
    }
  }
  Stop stop;
  const auto found = lowerRank(terms, 20'000, random, stop);
  CHECK(cubicPartOf(found) == cubicPartOf(terms));
  CHECK(monomialsOf(paritiesOf(found)) == monomialsOf(paritiesOf(terms)));
  CHECK(isCubic(paritiesOf(found)));
  CHECK(found.size() <= terms.size());
  CHECK(!isTrilinear || found.size() <= 6);  // the greatest rank of a 3×3×3 tensor over GF(2)
}

}  // namespace
}  // namespace kernels::tcount

int main() {
  for (uint64_t seed = 0; seed < 24; seed++) {
    for (bool isTrilinear : {false, true}) kernels::tcount::checkWalk(seed, isTrilinear);
  }
}
