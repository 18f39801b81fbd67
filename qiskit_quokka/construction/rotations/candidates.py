"""Sequences for one run at several errors, and the choice among them that spends a budget best.

A sequence's error is usually well under what it was allowed, and T-counts come in whole numbers. So each run has
candidates from somewhat above its share to somewhat below, and the runs that gain most get the larger errors.
"""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, TypeVar

from ...algebra.linalg import Matrix, compare
from ...algebra.quaternions import Quaternion
from ...algebra.tolerances import COUNTING_INFIDELITY, EXACT_INFIDELITY, ROUNDING_DISTANCE
from ...errors import ImpossibleError, OutOfBudgetError
from ...ir.circuit import Circuit, Gate, are_all_gates
from ...limits import Deadline
from ...search.depth import PROVING_WORK, Searcher
from ...search.lattice import Level, first_near_level
from ...search.normal_form import MOST_T_GATES, NormalForms, core_normal_forms, normal_forms_for
from ..translation import from_core
from .one_qubit import quick_sequence
from .single_rotation import sides_of_one_rotation

_WIDEST, _NARROWEST = 1.6, 0.8
"""Times the share. A T gate buys a factor of 2^(1/3) in distance, so this is two fewer to one more."""
_FINEST_FOR_CHOICE = 1e-9  # below it, a choice of sequences saves about 1% of the T gates and triples the time
_USUAL_WORK = 500
"""For one T-count, over √distance. That is several times what a generic unitary takes."""
_MOST_WORK, _MOST_WORK_IN_ALL = 3 * PROVING_WORK, 12 * PROVING_WORK
_MOST_HARD_LEVELS = 24
"""Near a short sequence, up to L T-counts are empty and yet hard to rule out."""
_WORK_FOR_LOW_LEVELS = 1e6
_MOST_EXTRA_T_GATES = 3
"""Once one candidate is within the share, a much longer one is not worth its accuracy."""
_LATE_SECONDS = 0.02
"""About what gridsynth takes for a generic unitary."""
_MOST_UNITARIES = 32
"""Listed for each T-count, of which the cheapest and the nearest become candidates."""
_PRICE_OF_A_LAYER = 0.25
"""In T gates. A sequence has two or three layers for each T gate, so the T-count weighs most."""
_LEAST_GAIN = 0.97
"""A candidate with more T gates is worth listing only if it brings the distance down by this factor."""
_SOLVER_MARGIN = 1.5 * COUNTING_INFIDELITY
"""The solver is asked for so much less, since its answer may be off by its own rounding."""


@dataclass(frozen=True)
class Candidate:
    gates: Sequence[Gate]
    """On wire 0, over the gate set."""
    matrix: Matrix
    angle: float
    """arcsin √infidelity, from the run."""
    price: float

    @staticmethod
    def of(gates: Sequence[Gate], run: Matrix, searcher: Searcher) -> "Candidate":
        matrix = searcher.gate_set.matrix_of(gates, 1)
        costly = sum(not searcher.gate_set.by_key[gate.key].is_clifford for gate in gates)
        angle = math.asin(math.sqrt(compare(run, matrix)[0]))
        return Candidate(gates, matrix, angle, price=costly + _PRICE_OF_A_LAYER * len(gates))


def _listed(
    target: Quaternion, distance: float, normal_forms: NormalForms, start: int, most: int, deadline: Deadline
) -> Level | None:
    """The first T-count from ``start`` on that yields a unitary. One that takes too much work is passed over."""
    work = min(_USUAL_WORK / math.sqrt(distance), _MOST_WORK)
    for _ in range(min(_MOST_HARD_LEVELS, int(_MOST_WORK_IN_ALL / work))):
        level = first_near_level(target, distance, normal_forms, range(start, MOST_T_GATES), work, deadline, most)
        if level.cheapest:
            return level
        start = level.t_count + 1
        if deadline.passed or start >= MOST_T_GATES:
            break
    return None


def first_found(target: Quaternion, distance: float, normal_forms: NormalForms, deadline: Deadline) -> list[Gate]:
    """Finding any sequence takes as long at any T-count that has some, and ruling out those just below takes longer."""
    bits = -math.log2(distance)
    # On a single rotation, gridsynth is within a few T gates of the best.
    if distance < _FINEST_FOR_CHOICE and sides_of_one_rotation(target, distance / 2):
        return quick_sequence(target, distance, normal_forms)
    # A generic unitary needs about 3 T gates a bit. The first range is for those that happen to need far fewer.
    low = first_near_level(target, distance, normal_forms, range(int(2.5 * bits)), _WORK_FOR_LOW_LEVELS, deadline, 1)
    level = low if low.cheapest else _listed(target, distance, normal_forms, max(0, int(3 * bits) - 2), 1, deadline)
    return level.cheapest.gates if level and level.cheapest else quick_sequence(target, distance, normal_forms)


def _from_lattice(
    target: Quaternion, share: float, is_pooled: bool, normal_forms: NormalForms, deadline: Deadline
) -> list[list[Gate]]:
    """The last is within the share."""
    if share < _FINEST_FOR_CHOICE:
        return [first_found(target, share, normal_forms, deadline)]
    if deadline.passed:
        # Here the first that the search finds comes sooner than gridsynth's.
        return [first_found(target, share, normal_forms, Deadline.after(_LATE_SECONDS))]
    distance, enough = (min(1.0, share * _WIDEST), share * _NARROWEST) if is_pooled else (share, share)
    sequences, start, is_within = [], 0, False
    while distance >= enough:
        if is_within:
            t_counts = range(start, min(start + _MOST_EXTRA_T_GATES, MOST_T_GATES))
            work = _USUAL_WORK / math.sqrt(distance)
            level = first_near_level(target, distance, normal_forms, t_counts, work, deadline, _MOST_UNITARIES)
        elif listed := _listed(target, distance, normal_forms, start, _MOST_UNITARIES, deadline):
            level = listed
        else:
            break
        if not level.cheapest or not level.nearest:
            break
        sequences.append(level.cheapest.gates)
        if level.nearest.distance < level.cheapest.distance:
            sequences.append(level.nearest.gates)
        start, distance = level.t_count + 1, _LEAST_GAIN * level.nearest.distance
        is_within = level.nearest.distance <= share
    return sequences if is_within else [*sequences, quick_sequence(target, share, normal_forms)]


def candidates_for(
    matrix: Matrix, share: float, is_pooled: bool, searcher: Searcher, finest_search: float, deadline: Deadline
) -> list[Candidate]:
    """One at least is within the distance ``share``. Unless it ``is_pooled``, all are."""
    target, distance = Quaternion.of(matrix), share - ROUNDING_DISTANCE
    if normal_forms := normal_forms_for(searcher.gate_set):
        sequences = _from_lattice(target, distance, is_pooled, normal_forms, deadline)
        return [Candidate.of(gates, matrix, searcher) for gates in sequences]

    # Past the solver's reach, a short search still finds the matrices that happen to lie near a short sequence.
    work = PROVING_WORK if share**2 >= finest_search else PROVING_WORK / 1000
    outcome = searcher.search(matrix, None, max(distance**2 - _SOLVER_MARGIN, EXACT_INFIDELITY / 10), deadline, work)
    if outcome.circuit:
        candidate = Candidate.of(outcome.circuit.operations, matrix, searcher)
        if math.sin(candidate.angle) <= share:
            return [candidate]
    translated = [
        from_core(Circuit(gates), None, searcher).operations
        for gates in _from_lattice(target, distance, is_pooled, core_normal_forms(), deadline)
    ]
    if all(map(are_all_gates, translated)):
        return [Candidate.of(gates, matrix, searcher) for gates in translated]
    raise (OutOfBudgetError if outcome.limit else ImpossibleError)(
        f"No sequence over {searcher.gate_set} was found within the infidelity {share**2:.3g} of a rotation; raise "
        "epsilon, or add 'h' and 't' to gate_set."
    )


def search_seconds(share: float) -> float:
    """About what :func:`candidates_for` takes for a generic unitary."""
    return 1e-3 + (3e-6 if share >= _FINEST_FOR_CHOICE else 3e-7) / math.sqrt(share)


class _Priced(Protocol):
    @property
    def angle(self) -> float: ...

    @property
    def price(self) -> float: ...


_Choice = TypeVar("_Choice", bound=_Priced)


def choose(candidates: Sequence[Sequence[_Choice]], uses: Sequence[int], budget: float) -> list[_Choice]:
    """Starts from the cheapest of each, and buys accuracy where it costs least until the angles fit the budget."""
    chosen = [min(each, key=lambda candidate: (candidate.price, candidate.angle)) for each in candidates]
    total = sum(count * candidate.angle for count, candidate in zip(uses, chosen, strict=True))
    upgrades: list[tuple[float, int, int]] = []

    def add_upgrade(number: int) -> None:
        now = chosen[number]
        rates = [
            ((candidate.price - now.price) / (now.angle - candidate.angle), number, place)
            for place, candidate in enumerate(candidates[number])
            if candidate.angle < now.angle
        ]
        if rates:
            heapq.heappush(upgrades, min(rates))

    for number in range(len(candidates)):
        add_upgrade(number)
    while total > budget and upgrades:
        _, number, place = heapq.heappop(upgrades)
        total -= uses[number] * (chosen[number].angle - candidates[number][place].angle)
        chosen[number] = candidates[number][place]
        add_upgrade(number)
    return chosen
