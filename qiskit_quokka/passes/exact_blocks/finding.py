"""Replaces inexact gates whose product is exact.

A transpiler that aims at rotations moves a rotation across a CX, or rebuilds a block on two qubits between other runs.
Either way, the circuit up to the end of each block is still exact but for one unitary on each wire. That unitary is
unique up to exact gates, so one sweep can carry it forwards, and never has to undo a choice.
"""

from dataclasses import dataclass

from ...construction.translation import from_core, to_core, with_costly_gates_fenced
from ...ir.circuit import Circuit, Gate, is_native
from ...ir.core import CORE
from ...ir.operations import Fence, MatrixGate, Measure, Operation, PauliRotation, Reset, with_deviation
from ..gate_synthesis import SynthesiseGates, rounding_tolerance
from ..settings import Keeps, LoweringSettings, ScopedPass
from .grouping import Block, in_blocks, is_small_unitary
from .rewriting import Rewriting

_MOST_LEFT = 0.25
"""The share of the inexact runs that may stay so. The approximation itself merges those of a QFT to a third."""
_HEAD_START = 24
"""So many more may stay before the sweep gives up, since a circuit may begin with its true rotations."""


@dataclass(frozen=True)
class FindExactBlocks(ScopedPass):
    """Follows synthesis. Where no approximation follows, it replaces all inexact gates or none, so that those which
    stay are as the caller wrote them.
    """

    drops_measured_phases: bool = False
    """Qiskit's levels 2 and 3 drop a rotation about Z before a measurement, though others may need it to cancel."""

    keeps = Keeps.UNITARY_WITHIN_BUDGET

    def run_on_scope(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        if not circuit.holds(PauliRotation, MatrixGate):
            return circuit
        core = circuit
        if settings.gate_set != CORE:
            core = to_core(with_costly_gates_fenced(circuit, settings.gate_set), settings.edges, settings.searcher)
        if (found := _swept(core, settings, self.drops_measured_phases)) is None:
            return circuit
        placed = from_core(found, settings.edges, settings.searcher)
        return placed if _foreign_gates(placed) <= _foreign_gates(circuit) else circuit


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


class _InexactRuns:
    """Counts those of the given circuit."""

    def __init__(self) -> None:
        self.count = 0
        self._counted: set[int] = set()

    def add(self, operation: Operation) -> None:
        if len(operation.wires) != 1 or not is_small_unitary(operation):
            self._counted.difference_update(operation.wires)
        elif not is_native(operation) and operation.wires[0] not in self._counted:
            self._counted.add(operation.wires[0])
            self.count += 1


def _swept(circuit: Circuit, settings: LoweringSettings, drops_measured_phases: bool) -> Circuit | None:
    """None if too much stays inexact."""
    rewriting, given = Rewriting(rounding_tolerance(settings), phase=circuit.phase), _InexactRuns()
    share, head_start = (_MOST_LEFT, _HEAD_START) if settings.may_approximate else (0, 0)
    most = share * sum(isinstance(each, PauliRotation | MatrixGate) for each in circuit.operations)
    for item in in_blocks(circuit.operations):
        for operation in item.operations + item.following if isinstance(item, Block) else [item]:
            given.add(operation)
        if isinstance(item, Block):
            rewriting.add_block(item)
        elif is_small_unitary(item):
            rewriting.runs[item.wires[0]].append(item)
        else:
            for wire in item.wires:
                rewriting.end_run(wire, drops_phase=drops_measured_phases and isinstance(item, Measure))
            rewriting.operations.append(item)
        if rewriting.inexact > min(share * given.count + head_start, most):
            return None
    for wire in sorted(rewriting.runs):
        rewriting.end_run(wire)
    if rewriting.inexact > share * given.count:
        return None
    # In a `while` loop nothing has a bound, so only what doubles cannot tell from exact was accepted.
    deviation = 0.0 if settings.is_in_while_loop else rewriting.deviation
    return with_deviation(Circuit(rewriting.operations, rewriting.phase), deviation)
