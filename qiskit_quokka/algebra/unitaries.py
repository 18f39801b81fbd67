"""Checks the matrices that callers give."""

from typing import Any

import numpy as np
from qiskit.exceptions import QiskitError

from ..errors import InvalidInputError
from .linalg import Matrix
from .tolerances import PRODUCT_ENTRY, ROUNDING_ENTRY, TYPED_ENTRY

MAX_MATRIX_QUBITS = 8
MAX_SYNTHESIS_QUBITS = 6


def _defect_of(matrix: Matrix) -> float:
    with np.errstate(all="ignore"):
        return float(np.abs(matrix.conj().T @ matrix - np.eye(matrix.shape[1])).max())


def check_width(width: int, limit: int, remedy: str) -> None:
    if width > limit:
        raise InvalidInputError(f"The target has {width} qubits, past the limit of {limit}; {remedy}.")


def _as_array(data: Any) -> Matrix:
    try:
        shape = np.shape(data)
        if len(shape) == 2:
            check_width(int(shape[0]).bit_length() - 1, MAX_MATRIX_QUBITS, "give it as a circuit")
        return np.array(data, dtype=np.complex128, order="C")
    except InvalidInputError:
        raise
    except (TypeError, ValueError, QiskitError) as error:
        raise InvalidInputError(
            f"The target must be a QuantumCircuit, Gate, Operator or matrix of numbers, but this "
            f"{type(data).__name__} is none of those ({error})."
        ) from error


def _orthonormal(matrix: Matrix, complaint: str) -> Matrix:
    """The nearest matrix with orthonormal columns, if this one has them to about six digits."""
    if not np.isfinite(matrix).all():
        raise InvalidInputError("The matrix holds NaN or infinity; every entry must be a finite number.")
    defect = _defect_of(matrix)
    if not defect <= TYPED_ENTRY:
        raise InvalidInputError(
            f"{complaint} by {defect:.2g}. Check its entries, and give them to eight digits or more."
        )
    if defect > ROUNDING_ENTRY:
        left, _, right = np.linalg.svd(matrix, full_matrices=False)
        return np.asarray(left @ right)
    return matrix


def checked_unitary(data: Any) -> Matrix:
    matrix = _as_array(data)
    shape = matrix.shape
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] < 2 or shape[0].bit_count() != 1:
        raise InvalidInputError(f"The matrix has the shape {shape}; it must be square, with 2, 4, 8, ... rows.")
    return _orthonormal(matrix, "The matrix is not unitary: U†U is off the identity")


def checked_columns(data: Any) -> Matrix:
    """For a state, as one column, or an isometry."""
    matrix = _as_array(data)
    rows, columns = matrix.shape
    if rows < 2 or rows.bit_count() != 1 or columns.bit_count() != 1:
        raise InvalidInputError(
            f"The target has the shape {matrix.shape}; it must be square, or a state or an isometry, with 2, 4, 8, ... "
            "rows and 1, 2, 4, ... columns."
        )
    if columns == 1:
        return _orthonormal(matrix, "The state is not normalised: its squared length is off 1")
    return _orthonormal(matrix, "The columns are not orthonormal: V†V is off the identity")


def noise_of(data: Any) -> float:
    """How far the entries of a matrix that passed the check may be off, going by their digits."""
    matrix = np.array(data, dtype=np.complex128)
    defect = _defect_of(matrix)
    if defect < PRODUCT_ENTRY:
        return PRODUCT_ENTRY
    for digits in range(5, 14):
        if np.abs(matrix - matrix.round(digits)).max() < 1e-15:
            return max(0.5 * 10.0**-digits, defect / 4)
    return 4 * defect
