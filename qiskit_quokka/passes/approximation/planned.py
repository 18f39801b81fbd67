"""A scope with its plan, and the sharing of the error budget among runs."""

import math
from typing import NamedTuple

from ...algebra.linalg import compare
from ...algebra.quaternions import Quaternion
from ...construction.rotations.candidates import Candidate
from ...construction.translation import from_core
from ...errors import OutOfBudgetError
from ...ir.budget import ErrorBudget, angle_of
from ...ir.circuit import Circuit
from ...search.depth import Searcher
from ...search.lattice import FINEST_DISTANCE, exact_sequence
from ...search.normal_form import normal_forms_for
from ..settings import LoweringSettings
from .history import History
from .plans import Plan
from .runs import Run
from .zero_inputs import ZeroInputs

MARGIN = 1 - 1e-9
"""Keeps the sum of many shares below the limit, however it rounds."""
KEY_DIGITS, KEY_DISTANCE = 14, 2e-14
"""Runs whose quaternions agree in so many digits share a search, and are at most so far apart."""
FALLBACK_SHARE = 1 / 3
"""A fallback has one degree of freedom to meet, where a searched run has three."""
RUNS_PER_REPORT = 2000
"""So many get their gates in well under a second."""


class Planned(NamedTuple):
    zero_inputs: ZeroInputs
    settings: LoweringSettings
    fallback_qubits: dict[Run, int]
    history: History | None = None
    """Where there is a trail."""

    @property
    def plan(self) -> Plan:
        return self.zero_inputs.plan

    @property
    def shares(self) -> float:
        """A searched run has one."""
        plan = self.plan
        matches = sum(each.share for each in plan.partial_matches)
        return self.settings.turns * (len(plan.searched) + matches + FALLBACK_SHARE * len(plan.fallbacks))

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
        placed = {gate: gate.on((run.wire,)) for gate in set(candidate.gates)}
        run.gates = [placed[gate] for gate in candidate.gates]


def exact_candidate(unitary: Quaternion, t_count: int, searcher: Searcher) -> Candidate:
    """For a Clifford+T unitary."""
    normal_forms = normal_forms_for(searcher.gate_set)
    assert normal_forms
    return Candidate.of(exact_sequence(unitary, normal_forms, t_count), unitary.matrix(), searcher)


def share_of(budget: ErrorBudget, shares: float) -> float:
    """The distance for each searched run."""
    if budget.is_per_rotation:
        return max(math.sin(budget.limit), 2 * FINEST_DISTANCE)
    share = math.sin(budget.remaining / max(1, shares)) * MARGIN
    if share < 2 * FINEST_DISTANCE:
        epsilon = math.sin(budget.limit) ** 2
        raise OutOfBudgetError(
            f"epsilon={epsilon:.3g} leaves each rotation less than floating point can check; raise it."
        )
    return share
