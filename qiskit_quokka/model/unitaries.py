"""Checks the matrices that callers give."""

from typing import Any

import numpy as np
from qiskit.exceptions import QiskitError

from ..errors import InvalidInputError
from .linalg import Matrix

MAX_MATRIX_QUBITS = 8

DOUBLE_NOISE = 1e-14
"""What a long product in doubles leaves in an entry."""


def _defect_of(matrix: Matrix) -> float:
    with np.errstate(all="ignore"):
        return float(np.abs(matrix.conj().T @ matrix - np.eye(len(matrix))).max())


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
    defect = _defect_of(matrix)
    if not defect <= 2e-6:
        raise InvalidInputError(
            f"The matrix is not unitary: U†U is off the identity by {defect:.2g}. Check its entries, and give them to "
            "eight digits or more."
        )
    if defect > 4e-15:
        left, _, right = np.linalg.svd(matrix)
        return np.asarray(left @ right)
    return matrix


def noise_of(data: Any) -> float:
    """How far the entries of a matrix that passed the check may be off, going by their digits."""
    matrix = np.array(data, dtype=np.complex128)
    defect = _defect_of(matrix)
    if defect < DOUBLE_NOISE:
        return DOUBLE_NOISE
    for digits in range(5, 14):
        if np.abs(matrix - matrix.round(digits)).max() < 1e-15:
            return max(0.5 * 10.0**-digits, defect / 4)
    return 4 * defect
