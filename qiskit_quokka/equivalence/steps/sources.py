"""Whether a typed operation means what the Qiskit operation does that it was read from, or is written as."""

import numpy as np
from qiskit import circuit as qk
from qiskit.circuit.library import UnitaryGate

from ...algebra.tolerances import ROUNDING_ENTRY
from ...errors import InvalidInputError
from ...frontend.definitions import has_parameters, holding
from ...ir.arithmetic import Arithmetic
from ...ir.circuit import Circuit, Gate
from ...ir.gates import is_standard
from ...ir.operations import Call, Controlled, MatrixGate, Operation, PauliRotation, State
from ...ir.trail import Piece
from ..black_boxes import BlackBox
from ..reading import Reading, read_events
from .context import DIFFERENT, Context
from .hints import wire_count
from .modified_sources import is_arithmetic_of, under_one_control
from .states import is_state_of


def _has_matrix_of(operation: Operation, source: qk.Operation) -> bool:
    """For a standard gate, with its global phase."""
    if not is_standard(source) or has_parameters(source) or len(operation.wires) != source.num_qubits:
        return False
    if isinstance(operation, PauliRotation | MatrixGate):
        return bool(np.abs(operation.matrix - source.to_matrix()).max() <= ROUNDING_ENTRY)
    return isinstance(operation, Gate) and operation.key == source.name


def _is_controlled_gate(operation: Operation, source: qk.Operation) -> bool:
    if not isinstance(operation, Controlled) or not isinstance(source, qk.ControlledGate):
        return False
    if (operation.controls, operation.state) != (source.num_ctrl_qubits, source.ctrl_state):
        return False
    base, targets = operation.base, tuple(range(source.num_qubits - operation.controls))
    if base.phase or [each.wires for each in base.operations] != [targets]:
        return False
    return _has_matrix_of(base.operations[0], source.base_gate) and source.params == source.base_gate.params


def error_from_source(operation: Operation, source: qk.Operation, context: Context) -> float | None:
    """For a unitary one. The source is read as ``equivalent`` reads it."""
    if _has_matrix_of(operation, source) or _is_controlled_gate(operation, source):
        return 0.0
    if isinstance(operation, State):
        return 0.0 if is_state_of(operation, source) else None
    if isinstance(operation, Arithmetic) and is_arithmetic_of(operation, source):
        return 0.0
    if isinstance(operation, Controlled) and (narrow := under_one_control(operation, source)):
        return error_from_source(*narrow, context)
    if isinstance(operation, MatrixGate) and isinstance(source, UnitaryGate):
        return 0.0 if np.array_equal(operation.matrix, source.to_matrix()) else DIFFERENT
    width = source.num_qubits
    if has_parameters(source):
        return None
    try:
        events = read_events(holding(source), range(width), width, Reading(as_transpiled=True))
    except InvalidInputError:
        return None
    gates: list[Operation] = []
    for event in events:
        if isinstance(event, BlackBox):
            return None
        matrix, qubits = event
        if qubits:  # the reader borrows qubits with negative numbers
            gates.append(MatrixGate(tuple(qubit if qubit >= 0 else width + ~qubit for qubit in qubits), matrix))
    return context.error_of(Piece.of(Circuit(gates), Circuit([operation.on(tuple(range(width)))])))


def by_definition(piece: Piece, context: Context) -> float | None:
    """The method for a state's preparation on qubits that may not be 0, where it means its source."""
    if len(piece.before.operations) != 1 or len(piece.after.operations) != 1:
        return None
    (state,), (call,) = piece.before.operations, piece.after.operations
    if not isinstance(state, State) or not isinstance(call, Call):
        return None
    is_on_own_wires = call.wires[: len(state.wires)] == state.wires and wire_count(call.body) <= len(state.wires)
    if piece.zeros.issuperset(state.wires) or not is_on_own_wires:
        return None
    return error_from_source(call.on(state.wires), state.source, context)
