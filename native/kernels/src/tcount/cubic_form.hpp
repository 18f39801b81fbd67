// Between a table of parities, one for each T gate, and the CCZ gates that it equals up to a Clifford.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace kernels::tcount {

// Three parities, each a set of variables.
using Ccz = std::array<uint64_t, 3>;

// Whether the table needs no T or CS beside its CCZ gates. It has at most kMaxVariables variables.
bool isCubic(std::span<const uint64_t> parities);

// The CCZ gates on single variables, in a fixed order.
std::vector<Ccz> monomialsOf(std::span<const uint64_t> parities);

// Seven for each term, less those that cancel, in ascending order.
std::vector<uint64_t> paritiesOf(std::span<const Ccz> terms);

}  // namespace kernels::tcount
