// Meet in the middle for the sum over the generators P, where a score far from perfect says little of the fidelity.
// The sum is itself an inner product: tr(P·B·C·P·C†·B†) is that of B†PB and CPC†. One half of a sequence is shallow, so
// its images are sums of few Pauli strings, and a pair of halves takes only that many multiplications.
#pragma once

#include "chain/scorer.hpp"
#include "chain/table.hpp"

namespace d4max::chain {

// Whether the join below applies, and beats a search by fidelity.
bool suitsGeneratorJoin(const Objective& objective, const Scorer& scorer);

// Proposes the sequences of this depth that may win. `workSoFar` counts towards the budget.
void joinByGenerators(const Table& table, const Objective& objective, const std::vector<Alphabet::Variant>& variants,
                      int depth, double workSoFar, const Budget& budget, Scorer& scorer);

}  // namespace d4max::chain
