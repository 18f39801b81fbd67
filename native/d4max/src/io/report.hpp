#pragma once

#include <string>

#include "query.hpp"

namespace d4max {

std::string report(const Formula& formula, const Query& query, const Answer& answer);

}  // namespace d4max
