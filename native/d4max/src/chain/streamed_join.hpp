// Meet in the middle without storing either half's last level. Hashes of the layer tree leave a few sequences of each
// half, fingerprints pair those, and the scorer confirms.
#pragma once

#include "chain/coset_sieve.hpp"

namespace d4max::chain {

// Both propose the sequences of the split near the target. The scorer's infidelity must be within the fingerprints'
// reach. They give false, with nothing proposed, if hashes sift too little, as for a target that only renames the
// sites.

// The tables must hold the level below each of the split's.
bool joinStreamed(const Halves& halves, const Budget& budget, Scorer& scorer);
bool joinStreamed(const Halves& halves, const Stems& stems, const Budget& budget, Scorer& scorer);

}  // namespace d4max::chain
