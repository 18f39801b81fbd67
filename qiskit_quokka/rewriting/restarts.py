"""An iterated local search. The sweeps stop at a word that no one block improves, so each try disturbs the word first.

It shakes the blocks, and now and then restructures the whole word. It goes on from the result unless that is much
deeper than the best so far.
"""

from collections.abc import Sequence
from random import Random

from ..limits import Deadline
from ..model.coupling import Edges
from .packed import PackedWord
from .restructuring import Strategy, restructure
from .slices import Slice
from .sweeps import fit_parities

_HEATS = (2, 4, 6, 12)
_RESTRUCTURED_SHARE = 0.25
_TOLERANCE = 0.04


def _rank(word: PackedWord) -> tuple[int, ...]:
    return word.measures.depth, word.measures.t_count, word.measures.size


def restart(
    word: PackedWord, edges: Edges, strategies: Sequence[Strategy], tries: int, seed: int, deadline: Deadline
) -> PackedWord:
    """No deeper, and with no more T gates. The strategies need a word of core gates; without any it only shakes."""
    random, best = Random(seed), word
    for _ in range(tries):
        if deadline.passed:
            break
        if strategies and random.random() < _RESTRUCTURED_SHARE:
            found = restructure(word, edges, random.choice(strategies), deadline) or word
        else:
            found = fit_parities(Slice.whole(word), edges, deadline, random.getrandbits(32), random.choice(_HEATS)).word
        found = fit_parities(Slice.whole(found), edges, deadline).word
        if found.measures.t_count > best.measures.t_count:
            continue
        if found.measures.depth <= (1 + _TOLERANCE) * best.measures.depth:
            word = found
        best = min(best, found, key=_rank)
    return best
