// What must hold for any bytes: a refusal that names a line, or an answer that brute force confirms.
#pragma once

#include "brute_force.hpp"
#include "check.hpp"
#include "io/report.hpp"

namespace d4max::test {

// Gives the name of the engine whose answer brute force confirmed, if any.
inline std::string checkAnyBytes(const std::string& bytes) try {
  const Formula formula = parseDimacs(bytes, "input");
  if (formula.variables > 2000) return "";
  const Answer answer = solve(formula, {"--complex=1", "--timeout=0.2", "--memory=64", "--threads=1"});
  Query query;
  query.modulus = true;
  CHECK(report(query, answer, allLiterals(formula, answer)).ends_with('\n'), "");
  auto isTame = [](Value weight) { return std::abs(weight) <= 2; };
  if (!answer.limit.empty() || !std::ranges::all_of(formula.weights, isTame) || !suitsBruteForce(formula)) return "";
  const auto counts = countByBruteForce(formula);
  long double best = -1;
  for (const auto& [choice, count] : counts) best = std::max(best, std::abs(count));
  CHECK(best < 0 ? answer.status == Status::kNoModel : isNear(std::abs(answer.value), best), bytes);
  const auto chosen = counts.find(maskOf(answer.trueVariables));
  CHECK(best < 0 || (chosen != counts.end() && isNear(chosen->second, answer.value)), bytes);
  return answer.engine;
} catch (const InputError& error) {
  const std::string_view message = error.what();
  CHECK(message.starts_with("input:") || message.starts_with("the count overflows"), message);
  return "";
}

}  // namespace d4max::test
