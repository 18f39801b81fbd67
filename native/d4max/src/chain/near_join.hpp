// Meet in the middle for sequences that only come near the target: B·A is as near to it as B is to target·A†.
#pragma once

#include "chain/near_index.hpp"
#include "chain/scorer.hpp"

namespace d4max::chain {

// Proposes the sequences of this depth that may interest the scorer. The index holds level depth / 2.
void joinNearly(const Table& table, const NearIndex& index, const std::vector<Alphabet::Variant>& variants, int depth,
                const Budget& budget, Scorer& scorer);

}  // namespace d4max::chain
