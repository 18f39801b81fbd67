"""Matrices in the basis of Pauli strings. A row's number has two bits a qubit, x then z: 0 to 3 are I, X, Z, Y."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from .linalg import Indices, Matrix, qubit_count
from .tolerances import COUNTING_INFIDELITY

Reals = NDArray[np.float64]

X_BITS = 0x555
"""The x bits of up to six qubits."""


@cache
def _tables(width: int) -> tuple[Indices, Indices, Matrix, Matrix]:
    """Each string's x and z masks, its factor of i to the number of Y, and the Walsh matrix."""
    strings = np.arange(4**width)
    x = sum((strings >> 2 * qubit & 1) << qubit for qubit in range(width))
    z = sum((strings >> 2 * qubit + 1 & 1) << qubit for qubit in range(width))
    ones = np.array([index.bit_count() for index in range(2**width)])
    states = np.arange(2**width)
    walsh = np.where(ones[states[:, None] & states] % 2, -1 + 0j, 1 + 0j)
    return np.asarray(x), np.asarray(z), np.array([1, 1j, -1, -1j])[ones[x & z] % 4], walsh


def generators(width: int) -> Indices:
    """The strings with a single X or Z."""
    return 1 << np.arange(2 * width)


def times_strings(matrix: Matrix, strings: Indices) -> Matrix:
    """The matrix times each of the strings."""
    x, z, factors, walsh = _tables(qubit_count(matrix))
    columns = matrix.T[x[strings, None] ^ np.arange(len(matrix))]
    return np.asarray((columns * (factors[strings, None] * walsh[z[strings]])[:, :, None]).transpose(0, 2, 1))


def coefficients(operators: Matrix) -> Reals:
    """tr(P·A) / 2ⁿ for each of a stack of Hermitian A, and each string P."""
    size = operators.shape[-1]
    x, z, factors, walsh = _tables(size.bit_length() - 1)
    states = np.arange(size)
    sums = operators[:, states, states[:, None] ^ states] @ walsh
    return np.asarray((sums[:, x, z] * factors).real / size)


def images(unitary: Matrix, strings: Indices) -> Reals:
    """A row for each string P, with the coefficients of U P U†."""
    return coefficients(times_strings(unitary, strings) @ unitary.conj().T)


def transfer_matrix(unitary: Matrix) -> Reals:
    return images(unitary, np.arange(len(unitary) ** 2)).T


def is_clifford(unitary: Matrix, tolerance: float = COUNTING_INFIDELITY) -> bool:
    """``tolerance`` bounds the squared weight that a generator's image has outside its one string."""
    weights = np.sort(images(unitary, generators(qubit_count(unitary))) ** 2, axis=1)
    return bool(weights[:, :-1].sum(axis=1).max() < tolerance)
