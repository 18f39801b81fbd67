"""Replaces the inexact gates of a circuit that is exact as a whole."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...construction.translation import from_core, to_core, with_costly_gates_fenced
from ...ir.budget import LAST_DIGIT_INFIDELITY
from ...ir.circuit import Circuit, Gate
from ...ir.core import CORE
from ...ir.operations import Fence, MatrixGate, Measure, PauliRotation, Reset, with_deviation
from ...ir.trail import Piece, Skeleton, Step
from ..gate_synthesis import EIGHT_DIGITS_INFIDELITY, SynthesiseGates
from ..settings import Keeps, LoweringSettings, Pass, ScopedPass, in_each_scope, run_all, scopes_of
from ..stages import Stage, record
from .grouping import is_small_unitary
from .merging import merge_t_gates
from .sweep import sweep


@dataclass(frozen=True)
class FindExactBlocks(ScopedPass):
    """Follows synthesis. It gives up at the first true rotation, and the circuit then stays as the caller wrote it."""

    drops_measured_phases: bool = False
    """Qiskit's levels 2 and 3 drop a rotation about Z before a measurement, though others may need it to cancel."""

    keeps = Keeps.UNITARY_WITHIN_BUDGET

    def run_on_scope(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        if not circuit.holds(PauliRotation, MatrixGate):
            return circuit
        tolerance = EIGHT_DIGITS_INFIDELITY if settings.may_round else LAST_DIGIT_INFIDELITY
        core = _on_core_gates(circuit, settings)
        swept = sweep(core, tolerance, lambda tally: tally.left > 0, self.drops_measured_phases)
        if swept is None:
            return circuit
        placed = from_core(swept.circuit, settings.edges, settings.searcher)
        if _foreign_gates(placed) > _foreign_gates(circuit):
            return circuit
        # In a `while` loop nothing has a bound, so only what doubles cannot tell from exact was accepted.
        result = placed if settings.is_in_while_loop else with_deviation(placed, swept.deviation)
        if settings.trail:
            record(settings.trail, circuit, [Stage("translation", core), *swept.stages, Stage("translation", result)])
        return result


class FindExactBlocksAmongZeros(FindExactBlocks):
    """Comes before known values are used, which drops a rotation on a qubit in 0 though later ones need it to cancel.

    It synthesises only what acts on one or two qubits, and keeps that only where it finds something.
    """

    def run_on_scope(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        has_zeros = bool(settings.clean - settings.ancillas) or circuit.holds(Reset)
        if not (settings.simplifies_known_values and has_zeros and circuit.holds(PauliRotation, MatrixGate)):
            return circuit
        given = circuit.operations
        fenced = [
            each if is_small_unitary(each) or isinstance(each, Measure) else Fence(each.wires, place)
            for place, each in enumerate(given)
        ]
        synthesised = SynthesiseGates().run_on_scope(skeleton := Circuit(fenced, circuit.phase), settings)
        found = super().run_on_scope(synthesised, settings)
        if found is synthesised:
            return circuit
        result = Circuit(
            [given[each.number] if isinstance(each, Fence) else each for each in found.operations], found.phase
        )
        if settings.trail:
            kept = {each.number: Circuit([given[each.number]]) for each in fenced if isinstance(each, Fence)}
            parts = {number: Piece.of(part, part) for number, part in kept.items()}
            settings.trail.add(Step("", circuit, result, skeleton=Skeleton(skeleton, found, parts)))
        return result


@dataclass(frozen=True)
class MergeExactRotations(Pass[LoweringSettings]):
    """Runs the synthesis. Where that turns all rotations into gates, no sweep follows, so this merges the T gates."""

    passes: Sequence[Pass[LoweringSettings]]

    keeps = Keeps.UNITARY_WITHIN_BUDGET

    def run(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        lowered = run_all(self.passes, circuit, settings)
        has_rotations = any(scope.holds(PauliRotation, MatrixGate) for scope, _ in scopes_of(circuit, settings))
        return in_each_scope(_merged, lowered, settings) if has_rotations else lowered


def _merged(circuit: Circuit, settings: LoweringSettings) -> Circuit:
    if circuit.holds(PauliRotation, MatrixGate) or "t" not in settings.gate_set.by_key:
        return circuit
    core = _on_core_gates(circuit, settings)
    if len((merged := merge_t_gates(core)).operations) == len(core.operations):
        return circuit
    placed = from_core(merged, settings.edges, settings.searcher)
    if _foreign_gates(placed) > _foreign_gates(circuit):
        return circuit
    if settings.trail:
        stages = [Stage("translation", core), Stage("merging T gates", merged), Stage("translation", placed)]
        record(settings.trail, circuit, stages)
    return placed


def _on_core_gates(circuit: Circuit, settings: LoweringSettings) -> Circuit:
    if settings.gate_set == CORE:
        return circuit
    return to_core(with_costly_gates_fenced(circuit, settings.gate_set), settings.edges, settings.searcher)


def _foreign_gates(circuit: Circuit) -> int:
    return sum(isinstance(each, Gate) and each.is_foreign for each in circuit.operations)
