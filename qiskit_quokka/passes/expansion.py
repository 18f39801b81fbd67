"""Replaces each abstract operation by its construction."""

import math
from dataclasses import replace

from ..algebra.tolerances import PRODUCT_ENTRY
from ..ir.budget import angle_beyond_rounding
from ..ir.circuit import Circuit, Gate, relabelled
from ..ir.gates import is_standard, standard_gates
from ..ir.operations import Abstract, Call, Controlled, MatrixGate, Operation, PauliRotation, State, with_deviation
from ..ir.trail import Piece, Step
from ..library.constructions import X_GATE, construct
from ..library.states import from_zero
from ..library.workspace import Workspace
from .allotment import AllotQubits
from .gate_synthesis import tolerance_for
from .opening import OpenCalls
from .settings import Keeps, LoweringSettings, ScopedPass

_TYPICAL_ROTATIONS = 30
"""Among which the budget is taken to be shared. The price of a rotation grows only as the logarithm of this."""


def workspace_for(operation: Abstract, settings: LoweringSettings) -> Workspace:
    budget = settings.budget
    distance = budget.limit / (1 if budget.is_per_rotation else _TYPICAL_ROTATIONS * settings.turns)
    return Workspace(
        *operation.spares,
        objective=settings.objective,
        rotation_distance=distance if settings.may_approximate else 0.0,
        has_toffoli="ccx" in settings.gate_set.by_key,
        measures=settings.feed_forward,
        simplify=lambda part: _simplified(part, settings),
    )


def _simplified(operation: Operation, settings: LoweringSettings) -> Circuit | None:
    """None for a rotation or a matrix that is as simple as it gets."""
    if isinstance(operation, Gate):
        member = settings.gate_set.by_key.get(operation.key)
        gate = member.gate if member else standard_gates()[operation.key]
        if is_standard(gate) and not gate.params:
            return settings.define(gate)
        return Circuit([MatrixGate(tuple(range(gate.num_qubits)), member.matrix, source=gate)]) if member else None
    if isinstance(operation, PauliRotation):
        return _with_exact_angle(operation, settings)
    if not isinstance(operation, MatrixGate):
        return settings.define(operation.source) if isinstance(operation, Abstract) and operation.source else None
    if len(operation.wires) > 1 and not operation.has_given_entries and is_standard(operation.source):
        return settings.define(operation.source)
    tolerance = tolerance_for(settings, operation.has_given_entries)
    found = settings.exact.get(operation.matrix, None, tolerance, PRODUCT_ENTRY) if len(operation.wires) <= 2 else None
    if found is None or not all(gate.key in standard_gates() for gate in found.operations):
        return None
    return with_deviation(found, angle_beyond_rounding(settings.exact.infidelity_of(operation.matrix, None)))


def _with_exact_angle(rotation: PauliRotation, settings: LoweringSettings) -> Circuit | None:
    """For an angle that is typed to a few digits. Under a control its phase counts too."""
    angle = round(rotation.angle / (math.pi / 4)) * math.pi / 4
    if angle == rotation.angle or ((angle - rotation.angle) / 2) ** 2 > tolerance_for(settings):
        return None
    phase = angle / 2 if rotation.phase == rotation.angle / 2 else rotation.phase
    exact = PauliRotation(tuple(range(len(rotation.wires))), rotation.pauli, angle, phase)
    return with_deviation(Circuit([exact]), angle_beyond_rounding((angle - rotation.angle) ** 2))


def _prepared(state: State, settings: LoweringSettings) -> Circuit | None:
    if state.zeros != set(state.wires):
        return None
    return from_zero(
        state.amplitudes, tolerance_for(settings, has_given_entries=True), settings.may_approximate, settings.define
    )


def _piece(operation: Operation, expanded: Operation) -> Piece:
    before, after = Circuit([operation]), Circuit([expanded])
    if not isinstance(operation, Abstract) or expanded is operation:
        return Piece.of(before, after)
    zeros = operation.zeros.union(operation.spares.clean)
    return Piece.of(before, after, zeros, uses_values=not operation.zeros_after <= operation.zeros)


class Expand(ScopedPass):
    """One that has no construction, or none that is exact where it must be, gets Qiskit's definition."""

    keeps = Keeps.ACTION_ON_CLEAN_INPUTS

    def run_on_scope(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        if not circuit.holds(Call, Abstract):
            return circuit
        result = Circuit([self._expanded(each, settings) for each in circuit.operations], circuit.phase)
        if settings.trail:
            settings.trail.add(Step("", circuit, result, list(map(_piece, circuit.operations, result.operations))))
        return result

    def _expanded(self, operation: Operation, settings: LoweringSettings) -> Operation:
        if isinstance(operation, Call):
            if settings.edges is None or not operation.body.holds(Call, Abstract):
                return operation  # on all pairs, the calls that hold an abstract operation are open by now
            return self._as_call(operation, operation.body, settings)
        if not isinstance(operation, Abstract):
            return operation
        if isinstance(operation, State) and (prepared := _prepared(operation, settings)):
            return self._as_call(operation, prepared, settings)
        workspace = workspace_for(operation, settings)
        found = construct(operation, (), workspace)
        if found is not None and workspace.is_affordable(found):
            wires = tuple(dict.fromkeys([*operation.wires, *(wire for each in found for wire in each.wires)]))
            return Call(wires, Circuit(relabelled(found, {wire: place for place, wire in enumerate(wires)})))
        if operation.written_as:
            return self._as_call(operation, operation.written_as, settings)
        # The definition of an X would only leave more inexact gates than the one that the caller wrote.
        is_flip = isinstance(operation, Controlled) and operation.base == X_GATE
        definition = None if is_flip else settings.define(operation.source)
        return operation if definition is None else self._as_call(operation, definition, settings)

    def _as_call(self, operation: Abstract | Call, body: Circuit, settings: LoweringSettings) -> Call:
        """The body's own abstract operations share the operation's wires and spare qubits."""
        clean, borrowed = operation.spares if isinstance(operation, Abstract) else ((), ())
        is_closed = isinstance(operation, Call) and len(operation.wires) > operation.source.num_qubits
        wires = operation.wires if is_closed else (*operation.wires, *clean, *borrowed)
        width = operation.source.num_qubits if is_closed else len(wires)
        lent = frozenset(range(len(operation.wires), len(operation.wires) + len(clean)))
        inner = replace(settings, width=width, edges=None, clean=lent, ancillas=lent)
        allotted = AllotQubits().run(OpenCalls().run_on_scope(body, inner), inner)
        return Call(wires, self.run_on_scope(allotted, inner), source=operation.source)
