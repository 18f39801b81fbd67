"""Pauli strings beside matrices, on up to six qubits. ``algebra`` knows a string only as a row of a transfer matrix."""

from functools import cache

import numpy as np

from ..algebra import pauli_basis
from ..algebra.linalg import Matrix, qubit_count
from ..algebra.transfer import mixing_rows
from .clifford import CliffordFrame
from .pauli import PauliString


@cache
def all_strings(width: int) -> tuple[PauliString, ...]:
    """With the sign +, in the order of a transfer matrix's rows. The first is the identity."""
    return tuple(PauliString.from_dense_index(row) for row in range(4**width))


def image_of(string: PauliString, unitary: Matrix) -> PauliString:
    """The largest term of U P U†, with its sign, for a string P with the sign +."""
    coefficients = pauli_basis.images(unitary, np.array([string.dense_index]))[0]
    row = int(np.abs(coefficients).argmax())
    image = PauliString.from_dense_index(row)
    return image.negated() if coefficients[row] < 0 else image


def rounded_frame(clifford: Matrix) -> CliffordFrame:
    """For a matrix that is known to be a Clifford, even if its entries have few digits."""
    identity = CliffordFrame.identity(qubit_count(clifford))
    return CliffordFrame(
        x_images=[image_of(x, clifford) for x in identity.x_images],
        z_images=[image_of(z, clifford) for z in identity.z_images],
    )


def mixing_strings(unitary: Matrix) -> list[PauliString]:
    """The strings of :func:`mixing_rows`."""
    return [PauliString.from_dense_index(row) for row in mixing_rows(unitary)]
