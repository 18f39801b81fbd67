"""The lattice search: all one-qubit Clifford+T unitaries near a target, one T-count after another.

native/kernels/src/lattice explains how they are listed. A sequence with t T gates has some least depth, 2t - 1 over the
default gates, so listing the T-counts up to there proves a sequence's depth least.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..algebra.quaternions import Quaternion
from ..ir.circuit import Circuit, Gate
from ..kernels.lattice import NearUnitary, find_near_level
from ..limits import NO_DEADLINE, Deadline, Limit
from .depth import Outcome
from .normal_form import COST_PER_GATE, MOST_T_GATES, NormalForms
from .traces import Landmark

FINEST_DISTANCE = 1e-13
"""The kernel's digits suffice down to this root of an infidelity."""

_ALL_UNITARIES = 2**62
_EXACT_WORK = 1e4
"""For each T-count. At the finest distance, the ellipsoid holds little but the unitary itself."""
_WORK_BEFORE_TRACES = 2e5
"""A T-count that takes more is hard enough to pay for the search for a landmark."""


@dataclass(frozen=True)
class Approximation:
    """The cheapest sequence for its unitary."""

    gates: list[Gate]
    cost: int
    t_count: int
    distance: float
    """From the target: the root of the infidelity."""


@dataclass(frozen=True)
class Level:
    """Where a search ended. From its start up to this T-count, no unitary is near the target."""

    t_count: int
    is_settled: bool
    """Whether no cheaper sequence of this T-count was missed."""
    cheapest: Approximation | None = None
    nearest: Approximation | None = None


def first_near_level(
    target: Quaternion,
    distance: float,
    normal_forms: NormalForms,
    t_counts: range,
    work: float | None,
    deadline: Deadline,
    most_unitaries: int = _ALL_UNITARIES,
) -> Level:
    """Goes up the T-counts until one has a unitary within the distance, or the work for one runs out."""
    level = find_near_level(
        target,
        distance=max(distance, FINEST_DISTANCE),
        t_counts=t_counts,
        costs=normal_forms.costs,
        least_costs=normal_forms.least_costs,
        work_per_level=math.inf if work is None else work,
        max_unitaries=most_unitaries,
        deadline=deadline,
    )

    def approximation(unitary: NearUnitary | None) -> Approximation | None:
        if unitary is None:
            return None
        return Approximation(
            normal_forms.sequence_of(unitary.axes, unitary.frames), unitary.cost, level.t_count, unitary.distance
        )

    return Level(level.t_count, level.is_settled, approximation(level.cheapest), approximation(level.nearest))


def first_level_by_traces(
    target: Quaternion,
    distance: float,
    normal_forms: NormalForms,
    t_counts: range,
    work: float | None,
    deadline: Deadline,
) -> Level:
    """As :func:`first_near_level`, but once a T-count proves hard, it leaves out those that the trace rules out."""
    first_work = _WORK_BEFORE_TRACES if work is None else min(work, _WORK_BEFORE_TRACES)
    level = first_near_level(target, distance, normal_forms, t_counts, first_work, deadline)
    if level.is_settled or first_work == work:
        return level
    short_t_counts = range(round(-math.log2(distance)) + 1)
    short = first_near_level(
        target, min(0.1, 4 * math.sqrt(distance)), normal_forms, short_t_counts, first_work, deadline
    )
    landmark = Landmark(short.t_count, short.nearest.distance) if short.nearest else None
    for t_count in range(level.t_count, t_counts.stop):
        if landmark is None or landmark.allows(t_count, distance):
            again = first_near_level(target, distance, normal_forms, range(t_count, t_count + 1), work, deadline)
            if again.cheapest or not again.is_settled:
                return again if again.cheapest or not level.cheapest else level
    return Level(t_counts.stop, is_settled=True)


def search_lattice(
    target: Quaternion,
    distance: float,
    normal_forms: NormalForms,
    work: float | None,
    deadline: Deadline,
    max_depth: int | None,
) -> Outcome:
    """A sequence of least depth, then of fewest T gates. If a limit ends it, the best so far and the limit."""
    least_depths = (normal_forms.least_costs // COST_PER_GATE).tolist()
    best: Approximation | None = None
    start, limit = 0, None
    too_deep = math.inf if max_depth is None else max_depth + 1
    while True:
        # Where Cliffords are made of T gates, a later T-count can hold a sequence as deep with fewer of them.
        too_costly = best.cost if best else too_deep * COST_PER_GATE
        stop = int(np.count_nonzero(normal_forms.least_costs < too_costly))
        if start >= stop:
            break
        level = first_level_by_traces(target, distance, normal_forms, range(start, stop), work, deadline)
        if level.cheapest and level.cheapest.cost < too_costly:
            best = level.cheapest
        if not level.is_settled:
            start, limit = level.t_count, Limit.TIME if deadline.passed else Limit.WORK
            break
        start = min(level.t_count + 1, stop)
    if start > MOST_T_GATES:
        start, limit = MOST_T_GATES, Limit.WORK
    # The sequences that were listed and are not the best are as deep as it at least, or deeper than max_depth.
    lower_bound = int(min(least_depths[start], len(best.gates) if best else too_deep))
    return Outcome(Circuit(best.gates) if best else None, lower_bound, limit if limit or best else Limit.DEPTH)


def exact_sequence(unitary: Quaternion, normal_forms: NormalForms, least_t_count: int = 0) -> list[Gate]:
    """The cheapest sequence for a Clifford+T unitary. Its digits tell it from all others up to about 110 T gates.

    It is quickest if ``least_t_count`` is the unitary's T-count.
    """
    t_counts = range(least_t_count, MOST_T_GATES)
    level = first_near_level(unitary, FINEST_DISTANCE, normal_forms, t_counts, _EXACT_WORK, NO_DEADLINE)
    if level.nearest is None:
        raise ValueError(f"{unitary} is not a Clifford+T unitary.")
    return level.nearest.gates
