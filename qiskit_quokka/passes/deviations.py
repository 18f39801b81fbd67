"""Counts what the exact lowering loses: angles and entries typed to a few digits, and Qiskit's rounded definitions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from ..algebra.tolerances import ROUNDING_INFIDELITY
from ..errors import OutOfBudgetError
from ..ir.budget import ErrorBudget, angle_of
from ..ir.circuit import Circuit
from ..ir.operations import Deviation
from .settings import Keeps, LoweringSettings, Pass, in_each_scope, run_all, scopes_of
from .stages import without_notes

SHARE_OF_BUDGET = 0.25
"""Losing this much of the budget costs each rotation about one more T gate."""


@dataclass(frozen=True)
class CountDeviations(Pass[LoweringSettings]):
    """Runs the passes, and spends their deviations. If that is too much, they run again with no rounding."""

    passes: Sequence[Pass[LoweringSettings]]

    keeps = Keeps.UNITARY_WITHIN_BUDGET

    def run(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        budget = settings.budget
        is_bounded = budget.limit > 0 and not budget.is_per_rotation
        lowered = run_all(self.passes, circuit, settings)
        lost = _total(lowered, settings)
        if lost > (SHARE_OF_BUDGET * budget.remaining if is_bounded else budget.rounding_limit):
            lowered = run_all(self.passes, circuit, replace(settings, may_round=False))
            lost = _total(lowered, settings)
        if is_bounded and lost > budget.remaining:
            infidelity, epsilon = ErrorBudget(spent=lost).infidelity_bound, math.sin(budget.limit) ** 2
            raise OutOfBudgetError(
                f"Qiskit's definitions of the circuit's gates lose an infidelity of up to {infidelity:.3g}, more than "
                f"epsilon={epsilon:.3g}; raise epsilon, or give those gates as matrices."
            )
        budget.spend(lost)
        return in_each_scope(partial(without_notes, Deviation), lowered, settings)


def _total(circuit: Circuit, settings: LoweringSettings) -> float:
    total = 0.0
    for scope, inner in scopes_of(circuit, settings):
        if scope.holds(Deviation):
            turns = math.inf if inner.is_in_while_loop else inner.turns
            total += turns * sum(each.angle for each in scope.operations if isinstance(each, Deviation))
    return total if settings.budget.limit or total > angle_of(ROUNDING_INFIDELITY) else 0.0
