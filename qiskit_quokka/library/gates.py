"""The gates that constructions are written in."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from qiskit.circuit.library import UnitaryGate

from ..algebra.linalg import Matrix
from ..ir.circuit import Gate, Wires
from ..ir.operations import And, Deviation, MatrixGate, Operation, PauliRotation
from ..ir.pauli import PauliString

Operations = list[Operation]

T_GATES_OF_AND = 4

INVERSES = {"s": "sdg", "sdg": "s", "t": "tdg", "tdg": "t", "sx": "sxdg", "sxdg": "sx", "cs": "csdg", "csdg": "cs"} | {
    key: key for key in ("h", "x", "y", "z", "cx", "cy", "cz", "ch", "swap", "ccx", "ccz", "cswap", "rccx")
}


def x(target: int) -> Gate:
    return Gate("x", (target,))


def h(target: int) -> Gate:
    return Gate("h", (target,))


def cx(control: int, target: int) -> Gate:
    return Gate("cx", (control, target))


def ccx(first: int, second: int, target: int) -> Gate:
    return Gate("ccx", (first, second, target))


def rz(angle: float, target: int) -> PauliRotation:
    return PauliRotation((target,), PauliString.from_label("Z"), angle)


def matrix_gate(matrix: Matrix, wires: Wires) -> MatrixGate:
    return MatrixGate(wires, matrix, has_given_entries=True, source=UnitaryGate(matrix, check_input=False))


def on_one(keys: Iterable[str], target: int) -> Operations:
    return [Gate(key, (target,)) for key in keys]


def flips_for(controls: Sequence[int], state: int) -> Operations:
    """They turn the state of the controls into all ones."""
    return [x(control) for place, control in enumerate(controls) if not state >> place & 1]


def inverse(operations: Sequence[Operation]) -> Operations:
    return [_inverse_of(operation) for operation in reversed(operations)]


def _inverse_of(operation: Operation) -> Operation:
    if isinstance(operation, Gate):
        return Gate(INVERSES[operation.key], operation.wires)
    if isinstance(operation, And):
        return replace(operation, is_inverse=not operation.is_inverse)
    if isinstance(operation, PauliRotation):
        return PauliRotation(operation.wires, operation.pauli, -operation.angle, -operation.phase)
    if isinstance(operation, MatrixGate):
        return matrix_gate(operation.matrix.conj().T, operation.wires)
    assert isinstance(operation, Deviation)
    return operation


def within(compute: Sequence[Operation], act: Sequence[Operation]) -> Operations:
    """Compute, act, uncompute."""
    return [*compute, *act, *inverse(compute)]
