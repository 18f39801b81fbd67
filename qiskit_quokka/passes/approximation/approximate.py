"""Replaces the inexact rotations of a circuit and of its bodies by gates, within one error budget."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from ...algebra.linalg import Matrix, compare, content_key
from ...algebra.quaternions import Quaternion
from ...construction.rotations.candidates import Candidate, candidates_for, choose
from ...construction.translation import from_core, to_core, with_costly_gates_fenced
from ...errors import OutOfBudgetError
from ...ir.budget import ErrorBudget, angle_of
from ...ir.circuit import Circuit, relabelled
from ...ir.operations import MatrixGate, PauliRotation
from ...limits import Deadline
from ...search.lattice import FINEST_DISTANCE, exact_sequence
from ...search.normal_form import normal_forms_for
from ..overtime import check_time, leaving_time_for
from ..settings import Keeps, LoweringSettings, Pass, in_each_scope, scopes_of
from .controls import merge_across_controls
from .plans import Plan, cheapest_plan
from .prices import Prices
from .residuals import pass_on_residuals
from .runs import Run
from .zero_inputs import ZeroInputs, without_known_zeros

_MERGING_ANGLE = 5e-14
"""By which the merging of runs and phases can miss, for each rotation."""
_MARGIN = 1 - 1e-9
"""Keeps the sum of many shares below the limit, however it rounds."""


class _Scope(NamedTuple):
    circuit: Circuit
    settings: LoweringSettings
    rotations: int
    """The number that run, over all of its turns."""


class _Planned(NamedTuple):
    zero_inputs: ZeroInputs
    settings: LoweringSettings

    @property
    def plan(self) -> Plan:
        return self.zero_inputs.plan

    @property
    def shares(self) -> float:
        """A searched run has one."""
        plan = self.plan
        return self.settings.turns * (len(plan.searched) + sum(each.share for each in plan.partial_matches))

    @property
    def certain_error(self) -> float:
        plan = self.plan
        short = sum(math.asin(sequence.distance) for sequence in plan.short.values())
        return self.settings.turns * (plan.circuit.rounding.spent + short)

    def to_circuit(self) -> Circuit:
        circuit = self.plan.circuit.to_circuit()
        circuit = Circuit(circuit.operations, circuit.phase + self.zero_inputs.phase)
        return from_core(circuit, self.settings.edges, self.settings.searcher)

    def settle(self, run: Run, candidate: Candidate) -> None:
        """Gives the run its gates, and records their error."""
        infidelity, phase = compare(run.matrix, candidate.matrix)
        self.settings.budget.spend(angle_of(infidelity), self.settings.turns)
        self.plan.circuit.phase += phase
        run.gates = relabelled(candidate.gates, (run.wire,))

    def settle_on(self, run: Run, unitary: Quaternion, t_count: int) -> None:
        searcher = self.settings.searcher
        normal_forms = normal_forms_for(searcher.gate_set)
        assert normal_forms
        self.settle(run, Candidate.of(exact_sequence(unitary, normal_forms, t_count), run.matrix, searcher))


@dataclass(frozen=True)
class Approximate(Pass[LoweringSettings]):
    finest_search: float
    """In a gate set without normal forms, the least infidelity for which a run goes to the solver."""

    keeps = Keeps.UNITARY_WITHIN_BUDGET

    def run(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        return in_each_scope(
            lambda scope, _: without_known_zeros(scope), self._approximated(circuit, settings), settings
        )

    def _approximated(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        scopes = [_scope(*each) for each in scopes_of(circuit, settings) if each[1].may_approximate]
        scopes = [scope for scope in scopes if scope.rotations]
        if not scopes:
            return circuit
        settings.budget.spend(_MERGING_ANGLE, sum(scope.rotations for scope in scopes))
        plans = _plan(scopes, settings)
        for planned in plans:
            settings.budget.spend(planned.plan.circuit.rounding.spent, planned.settings.turns)
            for run, sequence in planned.plan.short.items():
                planned.settle_on(run, sequence.unitary, sequence.t_count)
        _match_partially(plans, settings.budget, settings.deadline)
        _search(plans, settings, self.finest_search)
        if any(scope.settings.is_in_while_loop for scope in scopes):
            settings.budget.spend(math.inf)  # its error repeats without limit
        results = {id(scope.circuit): planned.to_circuit() for scope, planned in zip(scopes, plans, strict=True)}
        return in_each_scope(lambda scope, _: results.get(id(scope), scope), circuit, settings)


def _scope(circuit: Circuit, settings: LoweringSettings) -> _Scope:
    count = sum(isinstance(each, PauliRotation | MatrixGate) and len(each.wires) == 1 for each in circuit.operations)
    return _Scope(circuit, settings, settings.turns * count)


def _share(budget: ErrorBudget, shares: float) -> float:
    """The distance for each searched run."""
    if budget.is_per_rotation:
        return max(math.sin(budget.limit), 2 * FINEST_DISTANCE)
    share = math.sin(budget.remaining / max(1, shares)) * _MARGIN
    if share < 2 * FINEST_DISTANCE:
        epsilon = math.sin(budget.limit) ** 2
        raise OutOfBudgetError(
            f"epsilon={epsilon:.3g} leaves each rotation less than floating point can check; raise it."
        )
    return share


def _on_core_gates(scope: _Scope) -> Circuit:
    circuit, settings = with_costly_gates_fenced(scope.circuit, scope.settings.gate_set), scope.settings
    if circuit is not scope.circuit:
        circuit = merge_across_controls(circuit, settings.gate_set)
    return to_core(circuit, settings.edges, settings.searcher)


def _plan(scopes: Sequence[_Scope], settings: LoweringSettings) -> list[_Planned]:
    """Prices depend on the shares, and those on the runs that the plans leave. So they are guessed until they fit."""
    budget, searcher = settings.budget, settings.searcher
    circuits = [_on_core_gates(scope) for scope in scopes]
    is_clifford_t = normal_forms_for(searcher.gate_set) is not None
    shares, is_first = float(sum(scope.rotations for scope in scopes)), True
    while True:
        prices = Prices(_share(budget, shares), not budget.is_per_rotation, is_clifford_t)
        plans = [
            _Planned(ZeroInputs(cheapest_plan(circuit, prices, settings.deadline), prices), scope.settings)
            for circuit, scope in zip(circuits, scopes, strict=True)
        ]
        # Short sequences take more than a share each, and so count as that many.
        needed = sum(each.shares for each in plans) + sum(each.certain_error for each in plans) / prices.share
        # A first guess that is far too high is tried again, and later guesses grow quickly, so that few are needed.
        if budget.is_per_rotation or (needed <= shares and (not is_first or needed > 0.7 * shares)):
            return plans
        shares = 1.2 * needed if is_first else max(1.2 * needed, 1.5 * shares)
        is_first = False


def _match_partially(plans: Sequence[_Planned], budget: ErrorBudget, deadline: Deadline) -> None:
    """The error that one match leaves unused is redistributed among the later runs."""
    shares, left = sum(each.shares for each in plans), sum(len(each.plan.partial_matches) for each in plans)
    for planned in plans:
        turns = planned.settings.turns
        for partial_match in planned.plan.partial_matches:
            check_time(deadline, left)
            left -= 1
            distance = _share(budget, shares) * (1 if budget.is_per_rotation else partial_match.share)
            if match := pass_on_residuals(partial_match, max(distance, FINEST_DISTANCE)):
                planned.settle_on(partial_match.run, match.unitary, match.t_count)
                shares -= turns * partial_match.share
            else:
                planned.plan.searched.append(partial_match.run)
                shares += turns * (1 - partial_match.share)


class _Queued(NamedTuple):
    matrix: Matrix
    left: int
    """The runs from this one on."""


def _in_time(queued: _Queued, search: Callable[..., list[Candidate]], deadline: Deadline) -> list[Candidate]:
    check_time(deadline, queued.left)
    return search(queued.matrix, deadline=leaving_time_for(queued.left - 1, deadline))


def _search(plans: Sequence[_Planned], settings: LoweringSettings, finest_search: float) -> None:
    """Equal runs are searched once."""
    searched = [(content_key(run.matrix, 14), run, each) for each in plans for run in each.plan.searched]
    if not searched:
        return
    matrices, uses = {key: run.matrix for key, run, _ in searched}, Counter[bytes]()
    for key, _, planned in searched:
        uses[key] += planned.settings.turns
    search = partial(
        candidates_for,
        share=_share(settings.budget, uses.total()),
        is_pooled=not settings.budget.is_per_rotation,
        searcher=settings.searcher.bundled(),
        finest_search=finest_search,
    )
    job = partial(_in_time, search=search, deadline=settings.deadline)
    queue = [_Queued(matrix, len(matrices) - place) for place, matrix in enumerate(matrices.values())]
    with settings.workers.or_threads(settings.searcher.threads) as workers:
        candidates = workers.map(job, queue, settings.deadline, "rotation")
    # Equal keys stand for runs that differ in the fourteenth digit.
    remaining = settings.budget.remaining * _MARGIN - 1e-14 * uses.total()
    chosen = dict(zip(matrices, choose(candidates, list(uses.values()), remaining), strict=True))
    for key, run, planned in searched:
        planned.settle(run, chosen[key])
