// Rules out most sequences of both halves before their last layers are tried one by one. Halves that meet lie in one
// coset of the monomial matrices, and of the phases on single sites, and there are far fewer cosets than sequences.
#pragma once

#include "chain/frontier.hpp"
#include "chain/halves.hpp"

namespace d4max::chain {

// All but the last layer of the sequences that may meet.
struct Stems {
  Buffer<Stem> outer, inner;
};

// The tables must hold these levels, each one or two below the split's.
// Empty if the sieve would save nothing: where the subgroup holds few factors, or the target is near to it.
std::optional<Stems> siftCosets(const Halves& halves, Subgroup subgroup, Split parents, double infidelity,
                                const Budget& budget);

}  // namespace d4max::chain
