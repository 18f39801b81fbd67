// Meet in the middle for words that only come near the target: B·A is as near to it as B is to target·A†.
#pragma once

#include "chain/judge.hpp"
#include "chain/near_index.hpp"

namespace d4max::chain {

// Proposes the words of this depth that may interest the judge. The index holds level depth / 2.
void joinNearly(const Table& table, const NearIndex& index, const std::vector<Alphabet::View>& views, int depth,
                const Budget& budget, Judge& judge);

}  // namespace d4max::chain
