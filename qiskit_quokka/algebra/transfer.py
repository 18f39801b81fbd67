"""π/8 Pauli rotations, R(P) = exp(-iπP/8), and the exact Pauli transfer matrices that they act on.

A transfer matrix's exponent is the least power of √2 that clears its denominators. A rotation changes it by one at
most.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from . import pauli_basis
from .linalg import Indices, Matrix, qubit_count
from .ring import ExactMatrix
from .tolerances import EXACT_INFIDELITY

_ROOT2 = math.sqrt(2)
_LEAST_COEFFICIENT = math.sqrt(EXACT_INFIDELITY)  # a smaller term of an image counts as none


def rotation(row: int, width: int, angle: float = math.pi / 8) -> Matrix:
    """exp(-i·angle·P), for the string P of this row."""
    identity = np.eye(2**width, dtype=np.complex128)
    return np.asarray(
        math.cos(angle) * identity - 1j * math.sin(angle) * pauli_basis.times_strings(identity, np.array([row]))[0]
    )


@cache
def row_pairs(width: int) -> tuple[Indices, Indices]:
    """For each string but the identity, the rows p and q that its rotation turns into (p - q)/√2 and (p + q)/√2."""
    turns = [np.nonzero(pauli_basis.transfer_matrix(rotation(row, width)) < -0.5) for row in range(1, 4**width)]
    return np.array([first for first, _ in turns]), np.array([second for _, second in turns])


def mixing_rows(unitary: Matrix) -> list[int]:
    """The rows of a basis for the strings by which two terms of a generator's image differ. A Clifford has none.

    They are products of the strings of the unitary's rotations. Their number is its stabiliser nullity.
    """
    basis: list[int] = []
    for image in pauli_basis.images(unitary, pauli_basis.generators(qubit_count(unitary))):
        first, *others = np.flatnonzero(np.abs(image) > _LEAST_COEFFICIENT).tolist()
        for other in others:
            rest = first ^ other  # the row of the two strings' product
            for known in basis:
                rest = min(rest, rest ^ known)
            if rest:
                basis.append(rest)
    return basis


@dataclass(frozen=True)
class ExactColumns:
    """(whole + root·√2) / √2^exponent, with the least exponent."""

    whole: Indices
    root: Indices
    exponent: int


def inverse_columns(exact: ExactMatrix, strings: Indices) -> ExactColumns | None:
    """Some columns of the inverse's transfer matrix. None if a double's digits do not settle them."""
    plain, conjugate = (pauli_basis.images(exact.value(root).conj().T, strings).T for root in (_ROOT2, -_ROOT2))
    # An entry is a trace over 2ⁿ, whose terms come in conjugate pairs.
    return _exact_columns(plain, conjugate, twos=2 * exact.exponent + qubit_count(exact.value()) - 1)


def expectations(reflection: ExactMatrix) -> ExactColumns | None:
    """One column, with the expectation of each string in the state that the matrix reflects."""
    identity = np.eye(len(reflection.value()))
    projectors = np.array([(identity - reflection.value(root)) / 2 for root in (_ROOT2, -_ROOT2)])
    plain, conjugate = pauli_basis.coefficients(projectors)[:, :, None] * len(identity)
    return _exact_columns(plain, conjugate, twos=reflection.exponent + 1)


def _exact_columns(plain: pauli_basis.Reals, conjugate: pauli_basis.Reals, twos: int) -> ExactColumns | None:
    """From their values and their Galois conjugates, which 2^twos makes whole."""
    parts = np.array([plain + conjugate, (plain - conjugate) / _ROOT2]) * 2.0 ** (twos - 1)
    if np.abs(parts - np.rint(parts)).max() > 0.25:
        return None
    whole, root = np.rint(parts).astype(np.int64)
    exponent = 2 * twos
    while exponent > 0 and not (whole & 1).any():
        whole, root, exponent = root, whole >> 1, exponent - 1
    return ExactColumns(whole, root, exponent)
