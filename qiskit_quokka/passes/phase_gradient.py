"""Replaces the stages of a QFT by additions into one phase-gradient state (Nam, Su and Maslov, arXiv:1803.04933).

The state takes a rotation for each of its qubits, and another to undo it. Each phase then takes one AND.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..algebra.tolerances import ROUNDING_ANGLE
from ..ir.circuit import Circuit, depth_of
from ..ir.core import GATES_FOR, holds_core
from ..ir.operations import Deviation, MatrixGate, Operation, PauliRotation
from ..library.gates import Operations, cx, inverse, on_one
from .deviations import SHARE_OF_BUDGET
from .phase_gradient_plans import Route, cheapest_plan
from .phase_gradient_steps import Addition, Dropped, Planned, record_steps
from .phase_stages import Stage, as_halving, in_stages
from .settings import Keeps, LoweringSettings, Pass, run_all

_DROPPED_SHARE = 0.96 * SHARE_OF_BUDGET
"""For the phases that are dropped: nearly all that ``CountDeviations`` allows."""
_TYPED_ANGLE = 1e-7
"""The error of an angle that is typed to seven digits."""
_RESERVED_QUBITS = 1
"""They stay untouched, for the rotations that are tried on a clean qubit."""


@dataclass(frozen=True)
class WithPhaseGradient(Pass[LoweringSettings]):
    """Uses a gradient where that is cheaper, and then runs the passes, which must not take its register for clean."""

    passes: Sequence[Pass[LoweringSettings]]

    keeps = Keeps.ACTION_ON_CLEAN_INPUTS

    def run(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        if _may_apply(circuit, settings) and (found := _with_gradient(circuit, settings)):
            circuit, register = found
            settings = replace(settings, clean=settings.clean - register, ancillas=settings.ancillas - register)
        return run_all(self.passes, circuit, settings)


def _may_apply(circuit: Circuit, settings: LoweringSettings) -> bool:
    """The additions follow one another where rotations run side by side, and they join qubits that did not interact."""
    return (
        settings.objective != "depth"
        and settings.may_approximate
        and settings.edges is None
        and not settings.keeps_pairs
        and bool(settings.clean or settings.ancillas)
        and holds_core(settings.gate_set)
        and circuit.holds(MatrixGate)
    )


def _with_gradient(circuit: Circuit, settings: LoweringSettings) -> tuple[Circuit, frozenset[int]] | None:
    """The circuit and the gradient's qubits, or None if rotations are cheaper."""
    tolerance = _TYPED_ANGLE if settings.may_round else ROUNDING_ANGLE
    halvings = {place: found for place, each in enumerate(circuit.operations) if (found := as_halving(each, tolerance))}
    free = settings.idle_qubits(circuit)[: -_RESERVED_QUBITS if settings.feed_forward else None]
    if not halvings or not free:
        return None
    steps = in_stages(circuit, halvings)
    stages = [_inexact_parts(step) for step in steps if isinstance(step, Stage)]
    misread = sum(each.distance for each in halvings.values())
    may_drop = settings.may_round and not settings.budget.is_per_rotation
    least = _least_kept(stages, _DROPPED_SHARE * settings.budget.remaining - misread if may_drop else 0.0)
    kept = [{wire: angle for wire, angle in stage.items() if abs(angle) >= least} for stage in stages]
    others = sum(isinstance(step, PauliRotation | MatrixGate) for step in steps)
    layers = depth_of(circuit.operations[place] for place in halvings)
    if not (plan := cheapest_plan(kept, free, others, layers, settings)):
        return None
    dropped = [angle for stage in stages for angle in stage.values() if abs(angle) < least]
    operations: Operations = [Deviation((), misread + sum(map(abs, dropped)) / 2), *plan.gradient.preparation()]
    phase, routes = circuit.phase + sum(dropped) / 2, iter(plan.routes)
    planned = [
        each for step in steps for each in (_planned(step, next(routes), least) if isinstance(step, Stage) else [step])
    ]
    for each in planned:
        if isinstance(each, Addition):
            addition = plan.gradient.phases(each.bits)
            operations += addition.operations
            phase += addition.phase
        elif not isinstance(each, Dropped):
            operations.append(each)
    result = Circuit([*operations, *inverse(plan.gradient.preparation())], phase)
    if settings.trail:
        record_steps(settings.trail, circuit, halvings, planned, plan.gradient, result)
    return result, frozenset(plan.gradient.register)


def _eighths(angle: float) -> int:
    """The nearest multiple of π/4 to an angle in units of π."""
    return round(4 * angle)


def _inexact_parts(stage: Stage) -> dict[int, float]:
    """What T and S gates leave of each phase, in radians."""
    return {wire: math.pi * rest for wire, angle in stage.angles.items() if (rest := angle - _eighths(angle) / 4)}


def _least_kept(stages: Sequence[dict[int, float]], allowance: float) -> float:
    """Dropping a phase loses half of its angle. The smallest go first."""
    for size, count in sorted(Counter(abs(angle) for stage in stages for angle in stage.values()).items()):
        allowance -= count * size / 2
        if allowance < 0:
            return size
    return math.inf


def _planned(stage: Stage, route: Route, least: float) -> list[Planned]:
    phases: list[Operation] = [
        *(gate for wire, angle in stage.angles.items() for gate in on_one(GATES_FOR[_eighths(angle) % 8], wire)),
        *(PauliRotation.phase_gate(wire, angle) for wire, angle in route.rotations.items()),
    ]
    used = {wire for each in phases for wire in each.wires} | {bit.wire for bits in route.additions for bit in bits}
    parities = [] if stage.shared is None else [cx(stage.shared, wire) for wire in sorted(used - {stage.shared})]
    dropped = [
        Dropped((wire,) if stage.shared is None or stage.shared == wire else (stage.shared, wire), angle)
        for wire, angle in _inexact_parts(stage).items()
        if abs(angle) < least
    ]
    return [*dropped, *parities, *phases, *map(Addition, route.additions), *parities]
