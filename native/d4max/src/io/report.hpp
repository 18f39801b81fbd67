#pragma once

#include <string>

#include "query.hpp"

namespace d4max {

// Each maximised variable, negated unless the answer makes it true.
std::vector<int> allLiterals(const Formula& formula, const Answer& answer);

// `literals` go in the v line.
std::string report(const Query& query, const Answer& answer, const std::vector<int>& literals);

}  // namespace d4max
