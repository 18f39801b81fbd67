#include <filesystem>
#include <fstream>
#include <sstream>

#include "fuzzing.hpp"
#include "support/hash.hpp"

using namespace d4max;
using namespace d4max::test;

namespace {

std::string contentOf(const std::filesystem::path& path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

const std::string kClean = contentOf("corpus/every_kind_of_line.cnf");

void checkRefused(const std::string& text, const std::string& expected) {
  std::string message;
  try {
    parseDimacs(text, "f");
  } catch (const InputError& error) {
    message = error.what();
  }
  CHECK(message.find(expected) != message.npos, text << "gave: " << message);
}

// Gives how many answers of the chain engine brute force confirmed.
int checkMutations(const std::string& clean, int rounds) {
  int chainAnswers = 0;
  Random random(1);
  for (int round = 0; round < rounds; round++) {
    std::string text = clean;
    for (size_t edits = 1 + random.next() % 3; edits--;) {
      const size_t at = random.next() % text.size();
      const char byte = round % 4 ? clean[random.next() % clean.size()] : char(random.next());
      text.replace(at, random.next() % 2, random.next() % 2, byte);
    }
    chainAnswers += checkAnyBytes(text) == "chain";
  }
  return chainAnswers;
}

}  // namespace

int main() {
  const Formula formula = parseDimacs(kClean, "f");
  CHECK(formula.clauses.size() == 3 && formula.clauses[0].size() == 2, "repeats and tautologies go");
  CHECK(formula.isMaximised(1) && formula.roles[3] == Role::kSummed && formula.roles[4] == Role::kProjected, "");
  CHECK(formula.weight(-2) == Value(-0.5) && isNear(formula.weight(3), {0, 0.1}) && formula.costs[1] == 7, "");

  checkRefused("", "f:1: expected the header");
  checkRefused("1 2 0\n", "f:1: expected the header");
  checkRefused("p cnf -1 0\n", "a count of variables");
  checkRefused("p cnf 1 99999999999999999999\n", "limit of 20000000");
  checkRefused("p cnf 2 1\n\n3 0\n", "f:3: expected a literal");
  checkRefused("p cnf 2 1\n-2147483648 0\n", "expected a literal");
  checkRefused("p cnf 2 1\n1 2", "no closing 0");
  checkRefused("p cnf 2 2\n1 2 0\n", "declares 2 clauses, but there are 1");
  checkRefused("p cnf 2 0\np cnf 2 0\n", "f:2: expected a literal");
  checkRefused("p cnf 2 0\nc max 1\n", "the closing 0");
  checkRefused("p cnf 2 0\nc max 1 0\nc ind 1 0\n", "in both");
  checkRefused("p cnf 2 0\nc p weight 0 1 0\n", "found 0");
  for (const std::string weight : {"nan", "inf", "1e999", "0x1p3", "1,5"}) {
    checkRefused("p cnf 2 0\nc p weight 1 " + weight + " 0\n", "a finite decimal weight");
  }
  checkMutations(kClean, 20000);
  CHECK(checkMutations(contentOf("corpus/two_layers_computational.cnf"), 2000) > 50, "too few chains were checked");
  for (const auto& file : std::filesystem::directory_iterator("corpus")) checkAnyBytes(contentOf(file));
}
