#pragma once

#include <string>

#include "formula.hpp"

namespace d4max {

constexpr int kMaxVariables = 5'000'000;
constexpr int kMaxClauses = 20'000'000;
constexpr int kMaxCost = 1'000'000;
constexpr size_t kMaxFormulaBytes = size_t(512) << 20;

// Throws InputError with the source's name, the line and what was expected.
Formula parseDimacs(std::string bytes, const std::string& source);

}  // namespace d4max
