// What must hold for any bytes: a refusal that names a line, or an answer that brute force confirms.
#pragma once

#include "brute_force.hpp"
#include "check.hpp"
#include "io/report.hpp"

namespace d4max::test {

inline void checkAnyBytes(const std::string& bytes) try {
  const Formula formula = parseDimacs(bytes, "input");
  if (formula.variables > 2000) return;
  const Answer answer = solve(formula, {"--complex=1", "--timeout=0.2", "--memory=64", "--threads=1"});
  Query query;
  query.modulus = true;
  CHECK(report(query, answer, allLiterals(formula, answer)).ends_with('\n'), "");
  auto isTame = [](Value weight) { return std::abs(weight) <= 2; };
  if (formula.variables > 10 || !answer.limit.empty() || !std::ranges::all_of(formula.weights, isTame)) return;
  long double best = -1;
  for (const auto& [choice, count] : countByBruteForce(formula)) best = std::max(best, std::abs(count));
  CHECK(best < 0 ? answer.status == Status::kNoModel : isNear(std::abs(answer.value), best), bytes);
} catch (const InputError& error) {
  const std::string_view message = error.what();
  CHECK(message.starts_with("input:") || message.starts_with("the count overflows"), message);
}

}  // namespace d4max::test
