// Shortens a table of parities, one for each T gate, and changes its unitary by a Clifford only (Heyfron and Campbell,
// "An efficient quantum compiler that reduces T count"; Vandaele, "Lower T-count with faster algorithms").
//
// Adding a parity z to an even number of columns is such a change if their squares sum to zero modulo z. Where z is the
// sum of two columns and only one of them is changed, they become equal, and two equal T gates are a Clifford.
#pragma once

#include "support/random.hpp"
#include "support/stop.hpp"
#include "tcount/squares.hpp"

namespace kernels::tcount {

// The parities are distinct and not zero. Each step takes the change whose gain is largest, after up to `noise` is
// added to it at random. `work` runs down, by about one for each z that is looked at, and the result is right wherever
// it ends.
std::vector<uint64_t> shortenTable(std::vector<uint64_t> parities, size_t variables, double noise, Random& random,
                                   double& work, Stop& stop);

}  // namespace kernels::tcount
