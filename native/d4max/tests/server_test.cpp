// A formula in two parts against the same formula sent whole.
#include "server.hpp"

#include <iomanip>
#include <sstream>

#include "check.hpp"
#include "ring.hpp"

using namespace d4max;
using namespace d4max::test;

namespace {

// The declarations of the variables after `earlier` up to `last`, and the clauses from `begin` to `end`.
std::string textOf(const Formula& formula, int earlier, int last, size_t begin, size_t end) {
  std::ostringstream out;
  out << std::setprecision(20) << "p cnf " << last << ' ' << end - begin << '\n';
  for (int variable = earlier + 1; variable <= last; variable++) {
    const Value weight = formula.weight(variable);
    out << (formula.isMaximised(variable) ? "c max " : "c ind ") << variable << " 0\n";
    out << "c p complex " << variable << ' ' << weight.real() << ' ' << weight.imag() << " 0\n";
  }
  for (size_t i = begin; i < end; i++) {
    for (int literal : formula.clauses[i]) out << literal << ' ';
    out << "0\n";
  }
  return out.str();
}

std::string request(const std::string& text, const std::string& flag) {
  return std::to_string(text.size()) + "\t--cache=\t" + flag + "\n" + text;
}

std::string replyTo(const std::string& requests) {
  Solver solver;
  std::istringstream in(requests);
  std::ostringstream out;
  serve(solver, in, out);
  return out.str();
}

// One first part meets rests of every kind in turn, so that what was learnt of one must not leak into the next.
void checkPartsAgreeWithTheWhole(int sites, int depth, bool layersAlone, Random& random) {
  const size_t size = size_t(1) << sites;
  // A closing matrix of ones has no clauses and no variables.
  const Formula layers =
      Ring(cliffordT(sites), sites, depth, matrixOf(size, std::vector<chain::Complex>(size * size, 1))).formula;
  const size_t split = layers.clauses.size() - (layersAlone ? 0 : 2);
  FirstPart first{parseDimacs(textOf(layers, 0, layers.variables, 0, split), "first"), {}};
  Solver solver;
  std::vector<int> lastChoice;
  for (int round = 0; round < 8; round++) {
    Formula whole = Ring(cliffordT(sites), sites, depth, randomUnitary(size, random)).formula;
    if (round == 2) whole.clauses.add(std::vector{-lastChoice[0]});
    if (round == 4) whole.clauses.add(std::vector{sites + 1});
    if (round == 6) whole.roles.back() = Role::kMaximised;
    const std::string text = textOf(whole, layers.variables, whole.variables, split, whole.clauses.size());
    const Formula rest = parseDimacs(text, "rest", layers.variables);
    const Answer answer = solver.solve(first, rest, parseOptions({"--cache="}));
    CHECK(isNear(std::abs(answer.value), std::abs(solve(whole, {"--engine=general"}).value)), round);
    CHECK(answer.engine == solve(whole, {}).engine, round);
    const bool isReused = first.layers.closeWith(first.formula, rest, Budget()) != nullptr;
    if (round % 2) CHECK(isReused == layersAlone, round);
    lastChoice = answer.trueVariables;
  }
}

void checkRequests() {
  const std::string keep = request("p cnf 2 1\nc max 1 2 0\nc p weight 1 3 0\n-1 -2 0\n", "--keep=5");
  auto expect = [](const std::string& requests, const std::string& part) {
    CHECK(replyTo(requests).find(part) != std::string::npos, replyTo(requests));
  };
  CHECK(replyTo(keep) == "c end\n", replyTo(keep));
  const std::string rest = request("p cnf 3 1\nc ind 3 0\n2 3 0\n", "--after=5");
  expect(keep + rest, "v 1 0\no 3.0");
  expect(keep + request("p cnf 2 1\n2 0\n", "--after=5") + rest, "v 1 0\no 3.0");
  expect(keep + request("p cnf 2 0\nc max 1 2 0\n", "--keep=5") + rest, "o 2.0");
  expect(rest, "e slot 5 is empty");
  expect(keep + request("nonsense", "--keep=5") + rest, "e slot 5 is empty");
  expect(keep + request("p cnf 1 0\n", "--after=5"), "a count of variables from 2");
  for (const std::string line : {"c ind 2 0\n", "c p weight -1 1 0\n", "c quokka cost 1 2 0\n"}) {
    expect(keep + request("p cnf 3 0\n" + line, "--after=5"), "belongs to the kept formula");
  }
  expect(request("p cnf 0 0\n", "--keep=64"), "e --keep takes a number from 0 to 63");
  expect(request("p cnf 0 0\n", "--keep=1\t--after=2"), "exclude each other");
  expect(request("p cnf 100001 0\n", "--keep=0"), "send this formula whole");
  expect(request("p cnf 0 0\n" + std::string(kMaxKeptBytes, ' '), "--keep=0"), "send this formula whole");
}

}  // namespace

int main() {
  Random random(1);
  for (bool layersAlone : {true, false}) {
    for (int depth = 1; depth <= 3; depth++) checkPartsAgreeWithTheWhole(1, depth, layersAlone, random);
    checkPartsAgreeWithTheWhole(2, 2, layersAlone, random);
  }
  checkRequests();
}
