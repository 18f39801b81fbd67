"""Checks what a caller gives as a unitary, and holds it as gates or as a matrix."""

import cmath
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from qiskit.circuit import Barrier, ControlFlowOp, Delay, Gate, Operation, QuantumCircuit
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Operator

from ..errors import InvalidInputError
from .linalg import Matrix, product, qubit_count

MAX_SYNTHESIS_QUBITS = 6
MAX_MATRIX_QUBITS = 8

TargetLike: TypeAlias = QuantumCircuit | Gate | Operator | Any
Placed = tuple[Matrix, tuple[int, ...]]


def check_width(width: int, limit: int, remedy: str) -> None:
    if width > limit:
        raise InvalidInputError(f"The target has {width} qubits, past the limit of {limit}; {remedy}.")


def checked_unitary(data: Any) -> Matrix:
    """The nearest unitary, if the data is one to about six digits."""
    try:
        shape = np.shape(data)
        if len(shape) == 2:
            check_width(int(shape[0]).bit_length() - 1, MAX_MATRIX_QUBITS, "give it as a circuit")
        matrix = np.array(data, dtype=np.complex128, order="C")
    except InvalidInputError:
        raise
    except (TypeError, ValueError, QiskitError) as error:
        raise InvalidInputError(
            f"The target must be a QuantumCircuit, Gate, Operator or matrix of numbers, but this "
            f"{type(data).__name__} is none of those ({error})."
        ) from error
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] < 2 or shape[0] & shape[0] - 1:
        raise InvalidInputError(f"The matrix has the shape {shape}; it must be square, with 2, 4, 8, ... rows.")
    if not np.isfinite(matrix).all():
        raise InvalidInputError("The matrix holds NaN or infinity; every entry must be a finite number.")
    with np.errstate(all="ignore"):
        defect = np.abs(matrix.conj().T @ matrix - np.eye(len(matrix))).max()
    if not defect <= 2e-6:
        raise InvalidInputError(
            f"The matrix is not unitary: U†U is off the identity by {defect:.2g}. Check its entries, and give them to "
            "eight digits or more."
        )
    if defect > 4e-15:
        left, _, right = np.linalg.svd(matrix)
        return np.asarray(left @ right)
    return matrix


def _flatten(circuit: QuantumCircuit, qubits: Sequence[int]) -> Iterator[Placed]:
    if circuit.parameters:
        names = ", ".join(parameter.name for parameter in circuit.parameters)
        raise InvalidInputError(f"The target has unbound parameters ({names}); bind them with assign_parameters.")
    if circuit.global_phase:
        yield np.array([[cmath.exp(1j * float(circuit.global_phase))]]), ()
    place = dict(zip(circuit.qubits, qubits, strict=True))
    for instruction in circuit.data:
        yield from _gates_of(instruction.operation, tuple(place[qubit] for qubit in instruction.qubits))


def _gates_of(operation: Operation, qubits: tuple[int, ...]) -> Iterator[Placed]:
    if isinstance(operation, Barrier | Delay):
        return
    is_unitary = not operation.num_clbits and not isinstance(operation, ControlFlowOp)
    if is_unitary and hasattr(operation, "__array__") and (len(qubits) <= 3 or operation.name == "unitary"):
        matrix = np.array(operation, dtype=np.complex128, order="C")
        is_trusted = getattr(operation, "_standard_gate", None) is not None and np.isfinite(matrix).all()
        yield matrix if is_trusted or not qubits else checked_unitary(matrix), qubits
    elif is_unitary and getattr(operation, "definition", None) is not None:
        yield from _flatten(operation.definition, qubits)
    elif is_unitary and hasattr(operation, "to_circuit"):
        yield from _flatten(operation.to_circuit(), qubits)
    else:
        try:
            check_width(len(qubits), MAX_MATRIX_QUBITS, f"decompose {operation.name!r} first")
            yield checked_unitary(Operator(operation).data), qubits
        except QiskitError as error:
            raise InvalidInputError(
                f"The target holds {operation.name!r}, which is not a unitary gate with a known matrix; remove it, or "
                "use QuokkaResynthesis, which works around such instructions."
            ) from error


class Target:
    """``circuit`` is None if a matrix was given."""

    def __init__(self, given: TargetLike) -> None:
        self.circuit: QuantumCircuit | None = None
        if isinstance(given, Operation):
            self.circuit = QuantumCircuit(given.num_qubits, given.num_clbits)
            self.circuit.append(given, self.circuit.qubits, self.circuit.clbits)
        elif isinstance(given, QuantumCircuit):
            self.circuit = given
        if self.circuit is None:
            self.matrix = checked_unitary(given.data if isinstance(given, Operator) else given)
        self.width: int = qubit_count(self.matrix) if self.circuit is None else self.circuit.num_qubits
        if self.width == 0:
            raise InvalidInputError("The target has no qubits; give it one at least.")

    @cached_property
    def gates(self) -> list[Placed]:
        """A global phase is a gate on no qubits."""
        if self.circuit is None:
            return [(self.matrix, tuple(range(self.width)))]
        return list(_flatten(self.circuit, range(self.width)))

    @cached_property
    def matrix(self) -> Matrix:
        return checked_unitary(product(self.gates, self.width))

    @property
    def inverse_gates(self) -> list[Placed]:
        return [(matrix.conj().T, qubits) for matrix, qubits in reversed(self.gates)]
