// Meet in the middle (Amy, Maslov, Mosca and Roetteler): if the target is A·B, then A†·target is in the table.
// Both halves of a word of least depth have least depth too, so each comes from one level.
#pragma once

#include "chain/judge.hpp"
#include "chain/table.hpp"

namespace d4max::chain {

// Proposes the words of this depth near the target. The judge's infidelity must be within the fingerprints' reach.
void joinExactly(const Table& table, const std::vector<Alphabet::View>& views, int depth, const Budget& budget,
                 Judge& judge);

}  // namespace d4max::chain
