"""An iterated local search. The sweeps stop at a word that no one block improves, so each try disturbs the word first.

It shakes the blocks, restructures the whole word, or builds it anew from its rotations, which chooses other Cliffords
between them. It goes on from the result unless that is much deeper than the best so far.
"""

from collections.abc import Sequence
from random import Random

from ..ir.coupling import Edges
from ..kernels.packed import PackedCircuit
from ..kernels.rotation_lists import Network, RotationList, build
from ..limits import Deadline
from .restructuring import Strategy, restructure
from .slices import Slice
from .sweeps import fit_parities

_HEATS = (2, 4, 6, 12)
_RESTRUCTURED_SHARE = 0.55
_REBUILT_SHARE = 0.4  # of those
_LAYERED_SHARE = 0.3  # of those in turn
_MOST_REBUILT_WIRES, _MOST_REBUILT_GATES = 64, 5000
_OUT_OF_REACH = 1.4  # times as deep
_TOLERANCE = 0.06


def _rank(word: PackedCircuit) -> tuple[int, ...]:
    return word.measures.depth, word.measures.t_count, word.measures.size


def _can_rebuild(word: PackedCircuit, edges: Edges) -> bool:
    is_small = word.legend.wire_count <= _MOST_REBUILT_WIRES and len(word.rows) <= _MOST_REBUILT_GATES
    return edges is None and is_small and not word.measures.fences and word.measures.t_count > 0


def _rebuilt(word: PackedCircuit, strategy: Strategy, random: Random, deadline: Deadline) -> PackedCircuit:
    network = Network(
        is_layered=random.random() < _LAYERED_SHARE,
        seed=random.getrandbits(32),
        foresight=random.uniform(0.5, 0.9),
        impatience=random.uniform(0.2, 1.5),
    )
    source = word.reversed() if strategy.is_reversed else word
    try:
        built = build(RotationList.of(source.unpacked()), network, deadline)
    except TimeoutError:
        return word
    if built.measures.depth > _OUT_OF_REACH * word.measures.depth:
        return word
    if strategy.is_reversed:
        built = built.reversed()
    return min(built, restructure(built, None, strategy, deadline) or built, key=_rank)


def _disturbed(
    word: PackedCircuit, edges: Edges, strategies: Sequence[Strategy], random: Random, deadline: Deadline
) -> PackedCircuit:
    if not strategies or random.random() >= _RESTRUCTURED_SHARE:
        return fit_parities(Slice.whole(word), edges, deadline, random.getrandbits(32), random.choice(_HEATS)).word
    strategy = random.choice(strategies)
    if _can_rebuild(word, edges) and random.random() < _REBUILT_SHARE:
        return _rebuilt(word, strategy, random, deadline)
    return restructure(word, edges, strategy, deadline) or word


def restart(
    word: PackedCircuit, edges: Edges, strategies: Sequence[Strategy], tries: int, seed: int, deadline: Deadline
) -> PackedCircuit:
    """No deeper, and with no more T gates. The strategies need a word of core gates; without any it only shakes."""
    random, best = Random(seed), word
    for _ in range(tries):
        if deadline.passed:
            break
        found = _disturbed(word, edges, strategies, random, deadline)
        found = fit_parities(Slice.whole(found), edges, deadline).word
        if found.measures.t_count > best.measures.t_count:
            continue
        if found.measures.depth <= (1 + _TOLERANCE) * best.measures.depth:
            word = found
        best = min(best, found, key=_rank)
    return best
