"""Replaces the inexact rotations of a circuit and of its bodies by gates, within one error budget."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from ...algebra.linalg import Matrix
from ...algebra.quaternions import Quaternion
from ...construction.rotations.candidates import Candidate, candidates_for, choose, search_seconds
from ...construction.translation import to_core, with_costly_gates_fenced
from ...ir.circuit import Circuit, Wires
from ...ir.operations import KnownZero, MatrixGate, PauliRotation
from ...limits import Deadline
from ...search.normal_form import normal_forms_for
from ...workers import Workers
from ..overtime import check_time, leaving_time_for
from ..settings import Keeps, LoweringSettings, Pass, in_each_scope, scopes_of
from ..stages import Stage, record, without_notes
from .controls import merge_across_controls
from .fallback_qubits import allot_qubits, for_carries
from .fallbacks import settle_fallbacks
from .history import History
from .partial_matching import PartialMatching
from .planned import KEY_DIGITS, KEY_DISTANCE, MARGIN, RUNS_PER_REPORT, Planned, exact_candidate, share_of
from .plans import Goal, Plan, cheapest_plan
from .prices import Prices
from .repeats import keeping_repeats
from .zero_inputs import ZeroInputs

_MERGING_ANGLE = 5e-14
"""By which the merging of runs and phases can miss, for each rotation."""


class _Scope(NamedTuple):
    circuit: Circuit
    settings: LoweringSettings
    rotations: int
    """The number that run, over all of its turns."""
    idle: Wires


@dataclass(frozen=True)
class Approximate(Pass[LoweringSettings]):
    finest_search: float
    """In a gate set without normal forms, the least infidelity for which a run goes to the solver."""

    keeps = Keeps.UNITARY_WITHIN_BUDGET

    def run(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        return in_each_scope(partial(without_notes, KnownZero), self._approximated(circuit, settings), settings)

    def _approximated(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        scopes = [_scope(*each) for each in scopes_of(circuit, settings) if each[1].may_approximate]
        scopes = [scope for scope in scopes if scope.rotations]
        if not scopes:
            return circuit
        angles = sum(scope.rotations for scope in scopes)
        settings.budget.spend(_MERGING_ANGLE, angles)
        text = f"planning, with 0 of {angles} angles approximated"
        plans = settings.workers.while_telling(text, partial(_plan, scopes, settings))
        if settings.trail:
            plans = [planned._replace(history=History(planned.plan)) for planned in plans]
        for planned in plans:
            _settle_short_runs(planned)
        with settings.workers.or_threads(settings.searcher.threads) as workers:
            settle_fallbacks(plans, settings, workers)
            PartialMatching(plans, settings, workers).run()
            _search(plans, settings, workers, self.finest_search)
        if any(scope.settings.is_in_while_loop for scope in scopes):
            settings.budget.spend(math.inf)  # its error repeats without limit
        text = f"writing, with {angles} of {angles} angles approximated"
        circuits = settings.workers.while_telling(text, lambda: [planned.to_circuit() for planned in plans])
        for scope, planned, result in zip(scopes, plans, circuits, strict=True):
            if settings.trail and planned.history:
                record(settings.trail, scope.circuit, [*planned.history.stages(), Stage("translation", result)])
        results = {id(scope.circuit): result for scope, result in zip(scopes, circuits, strict=True)}
        return in_each_scope(lambda scope, _: results.get(id(scope), scope), circuit, settings)


def _scope(circuit: Circuit, settings: LoweringSettings) -> _Scope:
    count = sum(isinstance(each, PauliRotation | MatrixGate) and len(each.wires) == 1 for each in circuit.operations)
    return _Scope(circuit, settings, settings.turns * count, settings.idle_qubits(circuit) if count else ())


def _own_prices(scope: _Scope, prices: Prices) -> Prices:
    """On a coupling map, an idle qubit is seldom next to the rotated one."""
    settings = scope.settings
    may_measure = settings.feed_forward and settings.edges is None and prices.is_clifford_t
    return replace(prices, has_fallback=may_measure and bool(scope.idle))


def _goal(scope: _Scope, prices: Prices) -> Goal:
    settings = scope.settings
    carries = for_carries(scope.idle) if prices.has_fallback else scope.idle
    joins_any_pair = settings.edges is None and not settings.keeps_pairs
    return Goal(settings.objective, joins_any_pair, carries, settings.feed_forward)


def _cheapest(scope: _Scope, prices: Prices) -> Plan:
    circuit, settings = with_costly_gates_fenced(scope.circuit, scope.settings.gate_set), scope.settings
    if circuit is not scope.circuit:
        circuit = merge_across_controls(circuit, settings.gate_set)
    core = to_core(circuit, settings.edges, settings.searcher)
    plan = cheapest_plan(core, prices, settings.deadline, _goal(scope, prices))
    plan.circuit.stages = [Stage("merging across controls", circuit), Stage("translation", core), *plan.circuit.stages]
    return plan


def _completed(plan: Plan, scope: _Scope, prices: Prices) -> Planned:
    qubits = allot_qubits(plan, scope.idle, prices, scope.settings.objective)
    if declined := plan.fallbacks.keys() - qubits.keys():
        plan = plan.at(prices, without_fallback=declined)
    return Planned(ZeroInputs(keeping_repeats(plan, prices), prices), scope.settings, qubits)


def _plan(scopes: Sequence[_Scope], settings: LoweringSettings) -> list[Planned]:
    """Prices depend on the shares, and those on the runs that the plans leave. So they are guessed until they fit."""
    budget, searcher = settings.budget, settings.searcher
    is_clifford_t = normal_forms_for(searcher.gate_set) is not None
    shares, is_first = float(sum(scope.rotations for scope in scopes)), True
    prices = Prices(share_of(budget, shares), not budget.is_per_rotation, is_clifford_t)
    cheapest = [_cheapest(scope, _own_prices(scope, prices)) for scope in scopes]
    while True:
        plans = [
            _completed(plan, scope, _own_prices(scope, prices)) for plan, scope in zip(cheapest, scopes, strict=True)
        ]
        # Short sequences take more than a share each, and so count as that many.
        needed = sum(each.shares for each in plans) + sum(each.certain_error for each in plans) / prices.share
        # A first guess that is far too high is tried again, and later guesses grow quickly, so that few are needed.
        if budget.is_per_rotation or (needed <= shares and (not is_first or needed > 0.7 * shares)):
            return plans
        shares = 1.2 * needed if is_first else max(1.2 * needed, 1.5 * shares)
        # The prices move by a few T gates, which seldom changes the best circuit, so only its runs are planned again.
        prices, is_first = replace(prices, share=share_of(budget, shares)), False
        cheapest = [plan.at(_own_prices(scope, prices)) for plan, scope in zip(cheapest, scopes, strict=True)]


def _settle_short_runs(planned: Planned) -> None:
    plan, settings = planned.plan, planned.settings
    settings.budget.spend(plan.circuit.rounding.spent, settings.turns)
    t_counts = {each.unitary: each.t_count for each in plan.short.values()}
    candidates = {unitary: exact_candidate(unitary, count, settings.searcher) for unitary, count in t_counts.items()}
    for run, sequence in plan.short.items():
        planned.settle(run, candidates[sequence.unitary])


class _Queued(NamedTuple):
    matrix: Matrix
    left: int
    """The runs from this one on."""


def _in_time(
    queued: _Queued, search: Callable[..., list[Candidate]], share: float, deadline: Deadline
) -> list[Candidate]:
    check_time(deadline, queued.left, share)
    return search(queued.matrix, share, deadline=leaving_time_for(queued.left - 1, share, deadline))


def _search(plans: Sequence[Planned], settings: LoweringSettings, workers: Workers, finest_search: float) -> None:
    """Equal runs are searched once."""
    searched = [(Quaternion.of(run.matrix).key(KEY_DIGITS), run, each) for each in plans for run in each.plan.searched]
    if not searched:
        return
    matrices, uses = {key: run.matrix for key, run, _ in searched}, Counter[tuple[float, ...]]()
    for key, _, planned in searched:
        uses[key] += planned.settings.turns
    share, searcher = share_of(settings.budget, uses.total()), settings.searcher.bundled()
    search = partial(
        candidates_for, is_pooled=not settings.budget.is_per_rotation, searcher=searcher, finest_search=finest_search
    )
    queue = [_Queued(matrix, len(matrices) - place) for place, matrix in enumerate(matrices.values())]
    candidates = workers.map_in_batches(
        partial(_in_time, search=search, share=share - KEY_DISTANCE, deadline=settings.deadline),
        queue,
        settings.deadline,
        seconds_each=search_seconds(share) if normal_forms_for(searcher.gate_set) else math.inf,
        describe=lambda place: f"rotation {place + 1} of {len(queue)}",
    )
    remaining = settings.budget.remaining * MARGIN - KEY_DISTANCE * uses.total()
    chosen = dict(zip(matrices, choose(candidates, list(uses.values()), remaining), strict=True))
    for number, (key, run, planned) in enumerate(searched, 1):
        if number % RUNS_PER_REPORT == 0:
            workers.tell(f"run {number} of {len(searched)}")
        planned.settle(run, chosen[key])
