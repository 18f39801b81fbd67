// Answers a stream of requests. A request is a line of tab-separated fields, the formula's size in bytes and then
// flags, and then the formula. With --keep the formula is put in a slot, and with --after it continues the one there.
#pragma once

#include <iosfwd>

#include "solver.hpp"

namespace d4max {

constexpr size_t kMaxKeptBytes = 1 << 20;
constexpr int kMaxKeptVariables = 100'000;

// Returns at the end of the input. Throws InputError if a request's size cannot be read or is too large.
void serve(Solver& solver, std::istream& in, std::ostream& out);

}  // namespace d4max
