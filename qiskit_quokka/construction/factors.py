"""Splits a matrix into its tensor factors."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..algebra.linalg import Matrix, qubit_count


class Factor(NamedTuple):
    matrix: Matrix
    qubits: tuple[int, ...]


def _split(matrix: Matrix, group: tuple[int, ...], tolerance: float) -> tuple[Matrix, Matrix] | None:
    """The unitaries on the group and on the rest. With a row for each entry of the first, a product has rank one."""
    width, size = qubit_count(matrix), 2 ** len(group)
    axes = [side + width - 1 - qubit for side in (0, width) for qubit in reversed(group)]
    table = np.moveaxis(matrix.reshape((2,) * 2 * width), axes, range(len(axes))).reshape(size**2, -1)
    rest = table[np.linalg.norm(table, axis=1).argmax()]
    rest = rest / np.linalg.norm(rest)
    own = table @ rest.conj()
    if np.linalg.norm(table - np.outer(own, rest)) ** 2 > tolerance * len(matrix):
        return None
    rest_size = len(matrix) // size
    return own.reshape(size, size) / rest_size**0.5, rest.reshape(rest_size, rest_size) * rest_size**0.5


def tensor_factors(matrix: Matrix, tolerance: float) -> list[Factor]:
    """The smallest factors, whose product has the matrix's phase. Each split may cost this much infidelity."""
    qubits = range(qubit_count(matrix))
    for size in range(1, len(qubits) // 2 + 1):
        for group in combinations(qubits, size):
            if halves := _split(matrix, group, tolerance):
                others = [qubit for qubit in qubits if qubit not in group]
                rest = [
                    Factor(factor.matrix, tuple(others[place] for place in factor.qubits))
                    for factor in tensor_factors(halves[1], tolerance)
                ]
                return [Factor(halves[0], group), *rest]
    return [Factor(matrix, tuple(qubits))]
