#pragma once

#include <string>

#include "formula.hpp"

namespace d4max {

constexpr int kMaxVariables = 5'000'000;
constexpr int kMaxClauses = 20'000'000;
constexpr int kMaxCost = 1'000'000;
constexpr size_t kMaxFormulaBytes = size_t(512) << 20;

// Throws InputError past kMaxFormulaBytes.
void checkSize(uintmax_t bytes, const std::string& source);

// Throws InputError with the source's name, the line and what was expected. A formula that continues another may
// use that one's variables, the first `kept`, but not declare them again.
Formula parseDimacs(std::string bytes, const std::string& source, int kept = 0);

}  // namespace d4max
