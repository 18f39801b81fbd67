"""Follows the outcomes of a wide miter on symbolic states: all of them to measure it, or a few to refute it."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from ..algebra.linalg import Placed
from ..ir.circuit import Wires
from ..ir.gates import standard_gates
from ..limits import Deadline
from ..options import EquivalenceOptions
from .bounds import UNKNOWN, Bounds
from .component import Component
from .controls import controlled_x
from .diagrams import TooLargeError
from .miter import Miter, inverse
from .symbolic_simulation import infidelity_in, prepared, schedule
from .symbolic_state import Action, SymbolicState
from .tolerances import IMPOSSIBLE_OUTCOME_PROBABILITY, MERGED_BRANCH_ANGLE

_HADAMARD = np.array(standard_gates()["h"].to_matrix())
_TRIALS = 12
_STEPS_PER_TRIAL = 200_000
_SUPERPOSED_INPUTS = 3
"""In one trial, so that it sees relative phases too."""

Step = tuple[Action, Wires]


def _final_states(
    start: SymbolicState,
    steps: list[Step],
    miter: Miter,
    followed: Callable[[list[SymbolicState]], list[SymbolicState]],
) -> Iterator[SymbolicState]:
    """A record is read after its last use, and ``followed`` picks the branches that run on."""
    waiting = [(start, steps)]
    while waiting:
        state, steps = waiting.pop()
        left = dict(enumerate(steps))
        uses = Counter(wire for _, wires in steps for wire in wires if wire in miter.records)
        open_wires = set(state.open_levels)
        for number in schedule(steps, miter.width, open_wires):
            action, wires = left.pop(number)
            state.apply(action, wires)
            uses.subtract(miter.records.intersection(wires))
            states = [state]
            for record in (wire for wire in wires if wire in miter.records and not uses[wire]):
                states = [branch for each in states for branch in followed(each.branches(record))]
                for each in states:
                    each.close_determined()
            state, *others = states
            waiting += [(other, list(left.values())) for other in others]
            open_wires.clear()
            open_wires.update(state.open_levels)
        yield state


def _distinct(branches: list[SymbolicState]) -> list[SymbolicState]:
    first, *others = possible = [each for each in branches if each.weight > IMPOSSIBLE_OUTCOME_PROBABILITY]
    for each in possible:
        each.normalise()
    return [first, *(other for other in others if first.distance_to(other) > MERGED_BRANCH_ANGLE)]


def symbolic_branch_bounds(miter: Miter, max_steps: int, deadline: Deadline) -> Bounds:
    """The infidelity of the worst branch, on all allowed inputs, unless the diagrams grow too large."""
    with suppress(TooLargeError, RecursionError):
        start, steps = prepared(miter, False, max_steps, deadline)
        return Bounds.at(max(map(infidelity_in, _final_states(start, steps, miter, _distinct))))
    return UNKNOWN


def is_refuted_by_some_branches(miter: Miter, options: EquivalenceOptions, deadline: Deadline) -> bool:
    """Whether one of a few inputs is changed by one sequence of outcomes. It is exact, and only for Clifford+T."""
    if not Component(miter.gates, miter.width, options, deadline).is_clifford_t:
        return False
    generator = np.random.default_rng(0)
    free = sorted(set(range(miter.width)) - miter.clean - miter.records)
    for trial in range(_TRIALS):
        # Corrections mostly run on a 1, and gates with many controls act on few inputs but those that are mostly 1.
        share_of_ones = (1.0, 0.75, 0.5)[trial % 3]
        setting: list[Placed] = [controlled_x(wire) for wire in free if generator.random() < share_of_ones]
        setting += [(_HADAMARD, (wire,)) for wire in generator.permutation(free)[:_SUPERPOSED_INPUTS].tolist()]
        on_one_input = miter._replace(gates=setting + miter.gates + inverse(setting), clean=miter.clean.union(free))

        def one_of(branches: list[SymbolicState], share: float = share_of_ones) -> list[SymbolicState]:
            return branches[-1:] if generator.random() < share else branches[:1]

        with suppress(TooLargeError, RecursionError):
            start, steps = prepared(on_one_input, True, _STEPS_PER_TRIAL, deadline)
            if next(_final_states(start, steps, miter, one_of)).has_moved():
                return True
    return False
