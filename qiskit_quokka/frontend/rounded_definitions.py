"""Qiskit rounds as it defines a gate from given entries. This measures by how much, so that the bound can count it."""

import numpy as np
import scipy
from qiskit import circuit as qk
from qiskit.circuit import library
from qiskit.quantum_info import Operator

from ..algebra.linalg import Matrix, apply, compare
from ..algebra.unitaries import MAX_MATRIX_QUBITS
from ..ir.budget import angle_beyond_rounding
from .definitions import has_parameters

_MAX_STATE_QUBITS = 12
_ROTATIONS = {"X": library.RXGate, "Y": library.RYGate, "Z": library.RZGate}


class Rounding(qk.Instruction):
    """Stands in a definition, and says by which angle that misses its gate."""

    def __init__(self, angle: float) -> None:
        super().__init__("rounding", 0, 0, [angle])


def with_rounding(operation: qk.Operation, definition: qk.QuantumCircuit) -> qk.QuantumCircuit:
    columns = None if has_parameters(operation) else _intended_columns(operation)
    if columns is None:
        return definition
    gates = _matrices(definition, list(range(definition.num_qubits)))
    made = apply(gates, np.eye(*columns.shape, dtype=np.complex128), definition.num_qubits)
    if not (angle := angle_beyond_rounding(compare(columns, made)[0], len(gates))):
        return definition
    marked = definition.copy()
    marked.append(Rounding(angle), [])
    return marked


def _matrices(circuit: qk.QuantumCircuit, qubits: list[int]) -> list[tuple[Matrix, list[int]]]:
    """Up to a global phase."""
    places, gates = dict(zip(circuit.qubits, qubits, strict=True)), []
    for instruction in circuit.data:
        on = [places[qubit] for qubit in instruction.qubits]
        if (matrix := instruction.matrix) is not None:
            gates.append((matrix, on))
        elif getattr(instruction.operation, "definition", None) is not None:
            gates += _matrices(instruction.operation.definition, on)
        elif not instruction.is_directive():
            gates.append((Operator(instruction.operation).data, on))
    return gates


def _intended_columns(operation: qk.Operation) -> Matrix | None:
    """The first columns of its matrix, by its own entries. None for a gate that is no more than its definition."""
    width, entries = operation.num_qubits, getattr(operation, "params", [])
    if operation.name == "state_preparation" and isinstance(operation, library.StatePreparation):
        is_vector = len(entries) == 2**width and width <= _MAX_STATE_QUBITS
        return np.array(entries, dtype=np.complex128).reshape(-1, 1) if is_vector else None
    if width > MAX_MATRIX_QUBITS:
        return None
    if isinstance(operation, library.Isometry):
        return np.pad(operation.iso_data, ((0, 2**width - len(operation.iso_data)), (0, 0)))
    if isinstance(operation, library.DiagonalGate):
        return np.asarray(np.diag(np.exp(1j * np.angle(entries))))
    if isinstance(operation, library.UCPauliRotGate):
        return _multiplexed([_ROTATIONS[operation.rot_axes](float(angle)).to_matrix() for angle in entries])
    if isinstance(operation, library.UCGate) and not operation.up_to_diagonal and len(entries) == 2 ** (width - 1):
        return _multiplexed(entries)
    if isinstance(operation, library.RVGate):
        return np.asarray(operation.to_matrix())
    if type(operation) is qk.ControlledGate and _holds_matrix(operation.base_gate):
        control = qk.ControlModifier(operation.num_ctrl_qubits, operation.ctrl_state)
        matrix = Operator(qk.AnnotatedOperation(operation.base_gate, control)).data
        return np.asarray(matrix) if len(matrix) == 2**width else None
    return None


def _multiplexed(blocks: list[Matrix]) -> Matrix:
    return np.asarray(scipy.linalg.block_diag(*blocks), dtype=np.complex128)


def _holds_matrix(operation: qk.Operation) -> bool:
    if isinstance(operation, library.UnitaryGate):
        return True
    definition = getattr(operation, "definition", None)
    parts = () if definition is None else definition.data
    return any(not each.is_standard_gate() and _holds_matrix(each.operation) for each in parts)
