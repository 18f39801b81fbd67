"""Gives the runs that take a fallback their operations. Each spends the error of its worse outcome."""

import cmath
import math
from collections import Counter
from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from ...algebra.linalg import Matrix, compare
from ...algebra.quaternions import Quaternion
from ...algebra.tolerances import PRODUCT_DISTANCE, ROUNDING_DISTANCE
from ...construction.rotations.candidates import Candidate, choose, first_found, search_seconds
from ...construction.rotations.fallback import Attempt, attempt_rotation
from ...ir.circuit import Circuit, Gate
from ...ir.core import CORE, GATES_FOR_X
from ...ir.operations import MeasuredFixUp, Operation
from ...limits import Deadline
from ...search.depth import Searcher
from ...search.normal_form import core_normal_forms
from ...workers import Workers
from ..overtime import check_time, leaving_time_for
from ..settings import LoweringSettings
from .planned import FALLBACK_SHARE, KEY_DIGITS, KEY_DISTANCE, RUNS_PER_REPORT, Planned, exact_candidate, share_of
from .runs import Run

_WIDEST = 2.5
"""Times the share. An attempt uses half of the distance that it is allowed, on average."""
_LEAST_GAIN = 0.7
"""A further attempt is worth a search only if it brings the distance down by this factor, or within the share."""
_FINEST_CORRECTION = 0.25
"""Times the share. A correction is as accurate as its attempt down to here, since it seldom runs."""
_ATTEMPT_SECONDS = 1e-3
_SLACK = KEY_DISTANCE + PRODUCT_DISTANCE
"""Between a run and the rotation that is searched for it."""
_RESET = [Gate(key, (0,)) for key in GATES_FOR_X]


class _Offer(NamedTuple):
    target: float
    """The angle of the rotation."""
    attempt: Attempt
    distance: float
    """That neither outcome may exceed."""

    @property
    def angle(self) -> float:
        return math.asin(self.distance + _SLACK)

    @property
    def price(self) -> float:
        return self.attempt.mean_t_count


class _Protocol(NamedTuple):
    gates: Sequence[Gate]
    """For the clean qubit, on wire 0."""
    fix_up: MeasuredFixUp
    """On the clean qubit and the rotated one, as wires 0 and 1."""
    success: Matrix
    """What outcome 0 does to the rotated qubit, with its phase."""
    distance: float
    """Of the worse outcome."""


def _offers(target: float, share: float, is_pooled: bool) -> list[_Offer]:
    """The last is within the share. Empty where a sequence alone is as cheap."""
    offers, distance = [], min(0.5, _WIDEST * share) if is_pooled else share
    while attempt := attempt_rotation(target, distance):
        offers.append(_Offer(target, attempt, max(attempt.distance, _FINEST_CORRECTION * share)))
        if attempt.distance <= share:
            return offers
        distance = max(share, _LEAST_GAIN * attempt.distance)
    return []


def _protocol(offer: _Offer, searcher: Searcher, deadline: Deadline) -> _Protocol:
    attempt = offer.attempt
    tried = exact_candidate(attempt.unitary, attempt.t_count, searcher)
    success = np.diag([cmath.rect(1, cmath.phase(entry)) for entry in tried.matrix.diagonal()])
    wanted = Quaternion.about(2, offer.target - attempt.failed_angle)
    rounding = attempt.rounding + ROUNDING_DISTANCE
    correction = first_found(wanted, offer.distance - rounding, core_normal_forms(), deadline)
    corrected = Quaternion.of(CORE.matrix_of(correction, 1)).distance_to(wanted) + rounding
    placed = {gate: gate.on((1,)) for gate in set(correction)}
    body = Circuit([*_RESET, *(placed[gate] for gate in correction)])
    fix_up = MeasuredFixUp((0, 1), body, attempt.failure)
    return _Protocol(tried.gates, fix_up, success, max(attempt.distance, corrected))


class _Use(NamedTuple):
    planned: Planned
    run: Run

    @property
    def target(self) -> float:
        return round(self.planned.plan.fallbacks[self.run].angle, KEY_DIGITS)

    def settle(self, protocol: _Protocol, before: Candidate, after: Candidate) -> None:
        planned, run = self
        qubit = planned.fallback_qubits[run]
        planned.settings.budget.spend(math.asin(protocol.distance + _SLACK), planned.settings.turns)
        planned.plan.circuit.phase += compare(run.matrix, after.matrix @ protocol.success @ before.matrix)[1]
        placed, cx = {gate: gate.on((qubit,)) for gate in set(protocol.gates)}, Gate("cx", (run.wire, qubit))
        operations: list[Operation] = [gate.on((run.wire,)) for gate in before.gates]
        operations += [cx, *(placed[gate] for gate in protocol.gates), cx]
        operations.append(MeasuredFixUp((qubit, run.wire), protocol.fix_up.body, protocol.fix_up.probability))
        planned.plan.circuit.replacements[run] = operations + [gate.on((run.wire,)) for gate in after.gates]


def settle_fallbacks(plans: Sequence[Planned], settings: LoweringSettings, workers: Workers) -> None:
    """Equal angles are searched once. A run for which no fallback is found joins its plan's searched runs."""
    uses = [_Use(planned, run) for planned in plans for run in planned.plan.fallbacks]
    if not uses:
        return
    turns = Counter[float]()
    for use in uses:
        turns[use.target] += use.planned.settings.turns
    protocols = _protocols(turns, share_of(settings.budget, sum(each.shares for each in plans)), settings, workers)
    exactly = cache(partial(exact_candidate, searcher=settings.searcher))
    for number, use in enumerate(uses, 1):
        if number % RUNS_PER_REPORT == 0:
            workers.tell(f"fallback {number} of {len(uses)}")
        protocol, axial = protocols.get(use.target), use.planned.plan.fallbacks[use.run]
        if protocol:
            use.settle(protocol, exactly(*axial.before), exactly(*axial.after))
        else:
            use.planned.plan.searched.append(use.run)
    for planned in plans:
        planned.plan.fallbacks.clear()  # their shares are spent


def _protocols(
    turns: Counter[float], run_share: float, settings: LoweringSettings, workers: Workers
) -> dict[float, _Protocol]:
    """``turns`` says how often each angle runs, and ``run_share`` is the distance for a searched run."""
    is_pooled = not settings.budget.is_per_rotation
    share = math.sin(FALLBACK_SHARE * math.asin(run_share)) if is_pooled else run_share
    check_time(settings.deadline, len(turns), share)
    found = workers.map_in_batches(
        partial(_offers, share=share - _SLACK, is_pooled=is_pooled),
        list(turns),
        settings.deadline,
        seconds_each=_ATTEMPT_SECONDS,
        describe=lambda place: f"fallback {place + 1} of {len(turns)}",
    )
    offers = [each for each in found if each]
    counts = [turns[each[0].target] for each in offers]
    chosen = choose(offers, counts, math.asin(share) * sum(counts))
    deadline = leaving_time_for(len(chosen), share, settings.deadline)
    protocols = workers.map_in_batches(
        partial(_protocol, searcher=settings.searcher.bundled(), deadline=deadline),
        chosen,
        settings.deadline,
        seconds_each=search_seconds(share),
        describe=lambda place: f"correction {place + 1} of {len(chosen)}",
    )
    return {offer.target: protocol for offer, protocol in zip(chosen, protocols, strict=True)}
