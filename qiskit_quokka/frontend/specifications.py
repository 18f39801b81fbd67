"""Reads a caller's state, isometry or unitary as a specification."""

from typing import Any

import numpy as np
from qiskit.circuit import Operation, QuantumCircuit
from qiskit.quantum_info import Operator, Statevector

from ..algebra.linalg import Matrix, qubit_count
from ..algebra.unitaries import MAX_SYNTHESIS_QUBITS, check_width, checked_columns
from ..ir.specification import Specification, UpTo
from .given import GivenUnitary, TargetLike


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
