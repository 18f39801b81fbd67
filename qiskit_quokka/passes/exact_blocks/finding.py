"""Replaces the inexact gates of a circuit that is exact as a whole."""

from dataclasses import dataclass

from ...construction.translation import from_core, to_core, with_costly_gates_fenced
from ...ir.budget import LAST_DIGIT_INFIDELITY
from ...ir.circuit import Circuit, Gate
from ...ir.core import CORE
from ...ir.operations import Fence, MatrixGate, Measure, PauliRotation, Reset, with_deviation
from ..gate_synthesis import EIGHT_DIGITS_INFIDELITY, SynthesiseGates
from ..settings import Keeps, LoweringSettings, ScopedPass
from .grouping import is_small_unitary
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
        core = circuit
        if settings.gate_set != CORE:
            core = to_core(with_costly_gates_fenced(circuit, settings.gate_set), settings.edges, settings.searcher)
        tolerance = EIGHT_DIGITS_INFIDELITY if settings.may_round else LAST_DIGIT_INFIDELITY
        swept = sweep(core, tolerance, lambda tally: tally.left > 0, self.drops_measured_phases)
        if swept is None:
            return circuit
        placed = from_core(swept.circuit, settings.edges, settings.searcher)
        if _foreign_gates(placed) > _foreign_gates(circuit):
            return circuit
        # In a `while` loop nothing has a bound, so only what doubles cannot tell from exact was accepted.
        return placed if settings.is_in_while_loop else with_deviation(placed, swept.deviation)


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
        synthesised = SynthesiseGates().run_on_scope(Circuit(fenced, circuit.phase), settings)
        found = super().run_on_scope(synthesised, settings)
        if found is synthesised:
            return circuit
        return Circuit(
            [given[each.number] if isinstance(each, Fence) else each for each in found.operations], found.phase
        )


def _foreign_gates(circuit: Circuit) -> int:
    return sum(isinstance(each, Gate) and each.is_foreign for each in circuit.operations)
