#include "io/report.hpp"

#include <cmath>
#include <iomanip>
#include <sstream>

namespace d4max {
namespace {

void writeFixed(std::ostream& out, long double x) {
  const int leadingZeros = x == 0 ? 0 : std::max(0, -int(std::log10(std::abs(x))));
  out << std::fixed << std::setprecision(18 + leadingZeros) << (x == 0 ? 0 : x);
}

}  // namespace

std::vector<int> allLiterals(const Formula& formula, const Answer& answer) {
  std::vector<bool> isTrue(formula.variables + 1);
  for (int variable : answer.trueVariables) isTrue[variable] = true;
  std::vector<int> literals;
  for (int variable = 1; variable <= formula.variables; variable++) {
    if (formula.isMaximised(variable)) literals.push_back(isTrue[variable] ? variable : -variable);
  }
  return literals;
}

std::string report(const Query& query, const Answer& answer, const std::vector<int>& literals) {
  // quokka-sharp looks for "o ", "k ", "t " and "v " in comments too, so these have no space after the "c ".
  std::ostringstream out;
  out << "c engine=" << answer.engine << '\n';
  if (answer.layerBound) out << "c bound=" << *answer.layerBound << '\n';
  if (answer.exhausted) out << "c exhausted=1\n";
  if (!answer.limit.empty()) out << "c limit=" << answer.limit << '\n';
  if (answer.status == Status::kNoModel) return out.str() + "s UNSAT\n";
  if (answer.status == Status::kBelowThreshold) return out.str() + "s BELOW\n";
  if (answer.status == Status::kUnknown) return out.str() + "s UNKNOWN\n";

  out << (answer.status == Status::kReached ? "s SATISFIABLE\nv " : "v ");
  for (int literal : literals) out << literal << ' ';
  out << (answer.status == Status::kReached ? "0\nt " : "0\no ");
  writeFixed(out, answer.value.real());
  if (query.modulus) {
    out << (answer.value.imag() < 0 ? '-' : '+');
    writeFixed(out, std::abs(answer.value.imag()));
    out << 'i';
  }
  return out.str() + '\n';
}

}  // namespace d4max
