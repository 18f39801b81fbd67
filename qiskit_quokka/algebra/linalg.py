"""The linear algebra that checks every answer. Qubit 0 is the lowest bit of an index, as in Qiskit."""

from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from .tolerances import ROUNDING_INFIDELITY

Matrix = NDArray[np.complex128]
Indices = NDArray[np.int64]
Placed = tuple[Matrix, tuple[int, ...]]
"""A matrix and the qubits that it acts on. A global phase is a matrix on no qubits."""

_WIDEST_KEPT = 10
"""Each table of row groups has 2ⁿ indices, so those of more qubits are not cached."""


def qubit_count(matrix: Matrix) -> int:
    return len(matrix).bit_length() - 1


@cache
def _row_groups(qubits: tuple[int, ...], width: int) -> Indices:
    """All indices, with a column for each value of ``qubits``."""
    axes = [width - 1 - qubit for qubit in reversed(qubits)]
    indices = np.arange(2**width).reshape((2,) * width)
    return np.moveaxis(indices, axes, range(width - len(axes), width)).reshape(-1, 2 ** len(axes))


def apply(gates: Iterable[tuple[Matrix, Sequence[int]]], columns: Matrix, width: int) -> Matrix:
    result = columns.copy()
    row_groups = _row_groups if width <= _WIDEST_KEPT else _row_groups.__wrapped__
    for matrix, qubits in gates:
        groups = row_groups(tuple(qubits), width)
        result[groups] = matrix @ result[groups]
    return result


def product(gates: Iterable[tuple[Matrix, Sequence[int]]], width: int) -> Matrix:
    return apply(gates, np.eye(2**width, dtype=np.complex128), width)


def compare(target: Matrix, found: Matrix) -> tuple[float, float]:
    """The infidelity, 1 - |tr(U†V)|² / 4ⁿ, and the phase that brings ``found`` nearest to ``target``."""
    overlap = complex(np.vdot(found, target))
    # The part of `target` that is orthogonal to `found` keeps its digits where 1 - fidelity would lose them.
    rest = target - found * (overlap / np.vdot(found, found))
    return min(1.0, float(np.vdot(rest, rest).real) / target.shape[-1]), float(np.angle(overlap))


def differ_by_phase(a: Matrix, b: Matrix) -> bool:
    return compare(a, b)[0] < ROUNDING_INFIDELITY


def content_key(matrix: Matrix, digits: int = 12) -> bytes:
    """Equal for matrices that differ by a phase and by rounding, nearly always."""
    # Every column has an entry of 1/√size or more. The factor keeps the threshold off the entries of common gates.
    pivot = matrix.flat[np.argmax(np.abs(matrix) > 0.7 / len(matrix) ** 0.5)]
    return bytes((np.round(matrix * (abs(pivot) / pivot), digits) + 0.0).tobytes())
