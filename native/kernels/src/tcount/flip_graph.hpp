// Writes a product of CCZ gates with fewer of them, by a random walk on the flip graph (Kauers and Moosbauer, "Flip
// graphs for matrix multiplication"), as Khoruzhii's polytof does.
//
// Up to a Clifford, CCZ gates on parities a, b and c are the alternating form Σ a∧b∧c over GF(2). Two terms that share
// a factor can be flipped: a∧b∧c + a∧d∧e = a∧(b+d)∧c + a∧d∧(c+e). A term whose factors become dependent is gone. Where
// flips lead nowhere, a plus transition splits a term in two (Arai, Ichikawa and Hukushima).
#pragma once

#include "support/random.hpp"
#include "support/stop.hpp"
#include "tcount/cubic_form.hpp"

namespace kernels::tcount {

// The fewest terms that the walk meets in so many steps. If no variable occurs in two of the three places, the form is
// trilinear, and the walk keeps to such terms: there are far fewer of them to search.
std::vector<Ccz> lowerRank(std::span<const Ccz> terms, int64_t steps, Random& random, Stop& stop);

}  // namespace kernels::tcount
