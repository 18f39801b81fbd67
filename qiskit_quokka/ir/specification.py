"""What a circuit must do, which may be less than a whole unitary: make a state, or keep ancillas clean."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
from qiskit.circuit import Operation, QuantumCircuit
from qiskit.quantum_info import Operator, Statevector

from ..algebra.linalg import Matrix, compare, qubit_count
from ..algebra.unitaries import check_width, checked_columns
from ..frontend.given import MAX_SYNTHESIS_QUBITS, GivenUnitary, TargetLike

UpTo: TypeAlias = Literal["phase", "relative_phase"]
UP_TO: tuple[str, ...] = get_args(UpTo)


@dataclass(frozen=True, eq=False)
class Specification:
    columns: Matrix
    """The images of the first basis states. So the qubits from ``inputs`` on start in |0⟩."""
    relative: bool = False
    """Each column may get a phase of its own."""

    @property
    def width(self) -> int:
        return qubit_count(self.columns)

    @property
    def inputs(self) -> int:
        return qubit_count(self.columns.T)

    @property
    def is_whole(self) -> bool:
        return self.inputs == self.width and not self.relative

    def compare(self, matrix: Matrix) -> tuple[float, float]:
        """The infidelity over the columns, and the phase that brings the matrix (or its first column) nearest."""
        found = matrix[:, : 2**self.inputs]
        if not self.relative:
            return compare(self.columns, found)
        each = [compare(self.columns[:, [index]], found[:, [index]]) for index in range(2**self.inputs)]
        return sum(infidelity for infidelity, _ in each) / len(each), each[0][1]


def partial_entries(given: TargetLike) -> Any | None:
    """The entries of a state or an isometry, in columns. None for what can only be a unitary, or nothing at all."""
    if isinstance(given, QuantumCircuit | Operation):
        return None
    entries = given.data if isinstance(given, Statevector | Operator) else given
    try:
        shape = np.shape(entries)
    except (TypeError, ValueError):
        return None
    if len(shape) == 1:
        return np.reshape(entries, (-1, 1))
    return entries if len(shape) == 2 and shape[0] > shape[1] else None


def with_ancillas(columns: Matrix, ancillas: int, up_to: UpTo) -> Specification:
    if ancillas:
        check_width(qubit_count(columns) + ancillas, MAX_SYNTHESIS_QUBITS, "ancillas count too, so use fewer")
    padded = np.zeros((len(columns) << ancillas, columns.shape[1]), dtype=np.complex128)
    padded[: len(columns)] = columns
    return Specification(padded, relative=up_to == "relative_phase" and columns.shape[1] > 1)


def specification_of(given: TargetLike, ancillas: int = 0, up_to: UpTo = "phase") -> Specification:
    entries = partial_entries(given)
    return with_ancillas(GivenUnitary(given).matrix if entries is None else checked_columns(entries), ancillas, up_to)
