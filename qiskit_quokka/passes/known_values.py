"""Simplifies the operations whose qubits hold known values."""

from dataclasses import replace

from qiskit.circuit import AnnotatedOperation, ControlModifier

from ..algebra.unitaries import checked_unitary
from ..construction.deep_exact import MAX_NARROW_QUBITS
from ..ir.circuit import Circuit, Gate, relabelled
from ..ir.operations import And, ControlFlow, Controlled, MatrixGate, Operation, PauliRotation, Reset
from ..ir.trail import Piece, Step
from ..library.constructions import X_GATE
from ..library.gates import cx, flips_for, within
from ..library.pieces import isometry_circuit
from .settings import Keeps, LoweringSettings, Pass
from .values import ONE, ZERO, Values

_PHASES = frozenset(("z", "s", "sdg", "t", "tdg", "cz", "cs", "csdg", "ccz"))
_FEWER_CONTROLS = {"ccx": "cx", "cx": "x", "cy": "y", "ch": "h", "csx": "sx", "cswap": "swap"}
_FEWER_CONTROLS |= {"ccz": "cz", "cz": "z", "cs": "s", "csdg": "sdg"}


class UseKnownValues(Pass[LoweringSettings]):
    """A gate under a control that is 0 vanishes, and a Toffoli that starts or ends with its target in 0 takes 4 T."""

    keeps = Keeps.ACTION_ON_CLEAN_INPUTS

    def run(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        zeros = settings.clean - settings.ancillas
        if not settings.simplifies_known_values or not (zeros or circuit.holds(Reset, ControlFlow)):
            return circuit
        values, operations, phase = Values(zeros), list[Operation](), circuit.phase
        pieces: list[Piece] = []
        for operation in circuit.operations:
            simpler = Circuit([operation])
            if isinstance(operation, ControlFlow):
                inner = replace(settings.inside(operation), clean=values.zeros_within(operation))
                simpler = Circuit(
                    [replace(operation, bodies=tuple(self.run(body, inner) for body in operation.bodies))]
                )
            elif isinstance(operation, Gate):
                simpler = Circuit(_of_gate(operation, values, settings))
            elif isinstance(operation, Controlled):
                simpler = _of_controlled(operation, values)
            elif isinstance(operation, PauliRotation | MatrixGate) and not values.zeros.isdisjoint(operation.wires):
                simpler = _on_zeros(operation, values, settings) or simpler
            if settings.trail:
                pieces.append(_piece(operation, simpler, values))
            values.apply(operation)
            operations += simpler.operations
            phase += simpler.phase
        result = Circuit(operations, phase)
        if settings.trail:
            settings.trail.add(Step("", circuit, result, pieces))
        return result


def _piece(operation: Operation, simpler: Circuit, values: Values) -> Piece:
    if isinstance(operation, ControlFlow):
        return Piece.of(Circuit([operation]), simpler, values.zeros)
    return Piece.of(Circuit([operation]), simpler, uses_values=simpler.operations != [operation])


def _of_gate(gate: Gate, values: Values, settings: LoweringSettings) -> list[Operation]:
    """It is never replaced by gates that the set lacks where the set has it, as those could be deeper."""
    key, wires, _ = gate
    if key not in _PHASES and key not in _FEWER_CONTROLS:
        return [gate]
    controls = wires if key in _PHASES else wires[: -2 if key == "cswap" else -1]
    if values.product(controls) == ZERO:
        return []
    known = settings.gate_set.by_key
    if key in known and (key not in _FEWER_CONTROLS or _FEWER_CONTROLS[key] not in known):
        return [gate]
    for control in controls:
        if values[control] == ONE and key in _FEWER_CONTROLS:
            return _of_gate(
                Gate(_FEWER_CONTROLS[key], tuple(wire for wire in wires if wire != control)), values, settings
            )
    if key == "ccx" and key not in known and values[wires[2]] in (ZERO, values.product(controls)):
        return [And(wires, is_clean=True, is_inverse=values[wires[2]] != ZERO)]
    if key == "cswap" and key not in known and ZERO in (values[wires[1]], values[wires[2]]):
        full, empty = wires[1:] if values[wires[2]] == ZERO else wires[:0:-1]
        return [And((wires[0], full, empty), is_clean=True), cx(empty, full)]
    return [gate]


def _on_zeros(operation: PauliRotation | MatrixGate, values: Values, settings: LoweringSettings) -> Circuit | None:
    """Only some of its columns matter, and those may be exact where the whole is not."""
    zeros = [place for place, wire in enumerate(operation.wires) if wire in values.zeros]
    if isinstance(operation, PauliRotation):
        is_phase = not operation.pauli.x and len(zeros) == len(operation.wires)
        return Circuit([], operation.phase - operation.angle / 2) if is_phase else None
    if len(operation.wires) > MAX_NARROW_QUBITS or settings.edges is not None or settings.deadline.passed:
        return None
    found = isometry_circuit(checked_unitary(operation.matrix), zeros, settings.exact.searcher)
    return found and Circuit(relabelled(found.operations, operation.wires), found.phase)


def _of_controlled(operation: Controlled, values: Values) -> Circuit:
    controls = operation.wires[: operation.controls]
    if values.product(controls, operation.state) == ZERO:
        return Circuit([])
    unknown = [place for place, control in enumerate(controls) if values[control] not in (ZERO, ONE)]
    if not unknown:
        return Circuit(relabelled(operation.base.operations, operation.written), operation.base.phase)
    state = sum((operation.state >> place & 1) << number for number, place in enumerate(unknown))
    wires = (*(controls[place] for place in unknown), *operation.written)
    if operation.base == X_GATE and len(unknown) == 1:
        return Circuit(within(flips_for(wires[:1], state), [cx(*wires)]))
    if len(unknown) == len(controls) or operation.base_source is None:
        return Circuit([operation])
    source = AnnotatedOperation(operation.base_source, ControlModifier(len(unknown), state))
    return Circuit([replace(operation, wires=wires, controls=len(unknown), state=state, source=source)])
