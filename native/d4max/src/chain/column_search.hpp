// Meets in the middle on the named columns alone. One side holds the images of the identity's columns, and the other
// those of the target's under the inverse factors. A sequence of least depth has halves of least depth, which is why
// the last levels are enough. Each depth grows the side that is cheaper to grow.
#pragma once

#include "chain/shape.hpp"
#include "query.hpp"

namespace d4max::chain {

// False if this search cannot answer. On LimitReached, `answer` holds the bound that was proven.
bool solveColumns(const Formula& formula, const Shape& shape, const Query& query, const Budget& budget, Answer& answer);

}  // namespace d4max::chain
