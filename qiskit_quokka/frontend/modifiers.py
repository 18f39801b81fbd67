"""Annotated operations, which mean what ``Operator`` says: each modifier acts on the whole of what comes before it.

Modifiers do not commute. The root of an inverse is not the inverse of the root, and a control shows the global phase.
"""

import numpy as np
import scipy
from qiskit import circuit as qk
from qiskit.circuit.library import DiagonalGate, MCMTGate, MCPhaseGate, PhaseGate, UGate, UnitaryGate
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Operator
from qiskit.synthesis import OneQubitEulerDecomposer

from ..algebra.unitaries import MAX_MATRIX_QUBITS
from ..construction.deep_exact import MAX_NARROW_QUBITS
from ..ir.gates import is_standard
from .arithmetic import arithmetic
from .definitions import Meaning, has_parameters, holding
from .rounded_definitions import Rounding


def is_controlled_standard_gate(operation: qk.Operation) -> bool:
    """Qiskit's constructions for these are exact."""
    return (
        isinstance(operation, qk.AnnotatedOperation)
        and list(map(type, operation.modifiers)) == [qk.ControlModifier]
        and is_standard(operation.base_op)
    )


def resolved(operation: qk.AnnotatedOperation, meaning: Meaning) -> qk.QuantumCircuit | None:
    """With its last modifier applied to the circuit of the rest. None if the rest is not a known unitary."""
    if not operation.modifiers:
        return holding(operation.base_op)
    *earlier, last = operation.modifiers
    inner = qk.AnnotatedOperation(operation.base_op, earlier) if earlier else operation.base_op
    if isinstance(last, qk.ControlModifier):
        return _controlled(inner, last, meaning)
    power = -1 if isinstance(last, qk.InverseModifier) else last.power
    if power != int(power):
        matrix = _as_matrix(operation)
        return None if matrix is None else holding(matrix)
    once = _inverted(inner, meaning) if power < 0 else holding(inner)
    return None if once is None else _repeated(once, abs(int(power)))


def _as_matrix(operation: qk.Operation) -> UnitaryGate | None:
    if operation.num_qubits > MAX_MATRIX_QUBITS or has_parameters(operation):
        return None
    try:
        return UnitaryGate(Operator(operation), check_input=False)
    except QiskitError:
        return None


def _opened(operation: qk.Operation, meaning: Meaning) -> qk.QuantumCircuit | None:
    if operation.num_clbits:
        return None
    if (circuit := meaning(operation)) is not None:
        return circuit
    matrix = _as_matrix(operation)
    return None if matrix is None else holding(matrix)


def _passes_through(operation: qk.Operation) -> bool:
    return isinstance(operation, qk.Barrier | qk.Delay | Rounding)


def _under_controls(operation: qk.Operation) -> tuple[qk.Gate, qk.ControlModifier] | None:
    """For a standard gate under controls, however it is written."""
    if is_controlled_standard_gate(operation):
        return operation.base_op, operation.modifiers[0]
    if not isinstance(operation, qk.ControlledGate) or isinstance(operation, MCMTGate):
        return None
    base, count = operation.base_gate, operation.num_ctrl_qubits
    # A controlled U has a phase that its base lacks.
    is_whole = is_standard(base) and (not base.params or isinstance(operation, MCPhaseGate))
    if is_whole and operation.num_qubits == count + base.num_qubits:
        return base, qk.ControlModifier(count, operation.ctrl_state)
    return None


def _repeated(circuit: qk.QuantumCircuit, times: int) -> qk.QuantumCircuit:
    result = circuit.copy_empty_like()
    result.global_phase = times * circuit.global_phase
    for instruction in list(circuit.data) * times:
        result.append(instruction, copy=False)
    return result


def _inverted(operation: qk.Operation, meaning: Meaning) -> qk.QuantumCircuit | None:
    if is_standard(operation) or isinstance(operation, UnitaryGate):
        return holding(operation.inverse())
    if arithmetic(operation, ()):
        return holding(qk.AnnotatedOperation(operation, qk.InverseModifier()))
    if parts := _under_controls(operation):
        return holding(qk.AnnotatedOperation(parts[0].inverse(), parts[1]))
    if (circuit := _opened(operation, meaning)) is None:
        return None
    result = circuit.copy_empty_like()
    result.global_phase = -circuit.global_phase
    for instruction in reversed(circuit.data):
        part = instruction.operation
        if is_standard(part):
            part = part.inverse()
        elif not _passes_through(part):
            part = qk.AnnotatedOperation(part, qk.InverseModifier())
        result.append(part, instruction.qubits, copy=False)
    return result


def _controlled(operation: qk.Operation, control: qk.ControlModifier, meaning: Meaning) -> qk.QuantumCircuit | None:
    count = control.num_ctrl_qubits
    if parts := _under_controls(operation):
        base, inner = parts
        both = qk.ControlModifier(count + inner.num_ctrl_qubits, inner.ctrl_state << count | control.ctrl_state)
        return holding(qk.AnnotatedOperation(base, both))
    is_matrix = isinstance(operation, UnitaryGate)
    if is_matrix and count + operation.num_qubits <= MAX_NARROW_QUBITS:
        return holding(_as_matrix(qk.AnnotatedOperation(operation, control)))
    if (circuit := _diagonalised(operation) if is_matrix else _opened(operation, meaning)) is None:
        return None
    result = qk.QuantumCircuit(count + operation.num_qubits)
    instructions, outer = list(circuit.data), _conjugating_count(circuit)
    for place, instruction in enumerate(instructions):
        part, qubits = instruction.operation, [count + circuit.find_bit(qubit).index for qubit in instruction.qubits]
        if outer <= place < len(instructions) - outer and not _passes_through(part):
            part, qubits = qk.AnnotatedOperation(part, control), [*range(count), *qubits]
        result.append(part, qubits, copy=False)
    if circuit.global_phase != 0:
        append_controlled_phase(result, circuit.global_phase, control)
    return result


def _conjugating_count(circuit: qk.QuantumCircuit) -> int:
    """The number of first gates that the last ones undo. They need no control."""
    for place in range(len(circuit.data) // 2):
        first, last = circuit.data[place], circuit.data[-1 - place]
        if first.qubits != last.qubits or not (first.is_standard_gate() or isinstance(first.operation, UnitaryGate)):
            return place
        undoing = first.operation.inverse()
        # Qiskit's equality allows the angles and entries to differ a little.
        if undoing != last.operation or not all(map(np.array_equal, undoing.params, last.params)):
            return place
    return len(circuit.data) // 2


def _diagonalised(gate: UnitaryGate) -> qk.QuantumCircuit:
    """So that the controls fall on rotations alone. Qiskit's own definition would round the matrix."""
    circuit = qk.QuantumCircuit(gate.num_qubits)
    if gate.num_qubits == 1:
        *angles, circuit.global_phase = OneQubitEulerDecomposer("U").angles_and_phase(gate.to_matrix())
        circuit.append(UGate(*angles), [0])
        return circuit
    diagonal, vectors = scipy.linalg.schur(gate.to_matrix(), output="complex")
    basis = UnitaryGate(vectors)
    for part in (basis.inverse(), DiagonalGate(diagonal.diagonal()), basis):
        circuit.append(part, circuit.qubits)
    return circuit


def append_controlled_phase(circuit: qk.QuantumCircuit, angle: float, control: qk.ControlModifier) -> None:
    last = control.num_ctrl_qubits - 1
    gate = PhaseGate(angle)
    if last:
        gate = qk.AnnotatedOperation(gate, qk.ControlModifier(last, control.ctrl_state % 2**last))
    is_open = not control.ctrl_state >> last
    if is_open:
        circuit.x(last)
    circuit.append(gate, range(last + 1))
    if is_open:
        circuit.x(last)
