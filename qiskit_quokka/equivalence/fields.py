"""The numbers of a symbolic simulation: complex floats, or for Clifford+T gates, residues modulo a prime."""

from itertools import count
from typing import Protocol

import numpy as np

from ..algebra.linalg import Matrix, qubit_count
from .decomposition import rotations_of
from .rotation import Rotation
from .tolerances import MERGED_ENTRY

Number = complex
Entries = tuple[tuple[Number, ...], ...]

_PRIME = 2**64 - 2**32 + 1
"""It is 1 modulo 8, so it has an eighth root of unity."""
_OMEGA = next(root for base in count(2) if pow(root := pow(base, _PRIME // 8, _PRIME), 4, _PRIME) == _PRIME - 1)


class Field(Protocol):
    def reduced(self, value: Number) -> Number:
        """The usual form of a sum or a product."""

    def key(self, value: Number) -> Number:
        """The same for reduced numbers that count as equal."""

    def entries(self, matrix: Matrix) -> Entries:
        """Of a gate, up to a phase."""


class Floats:
    def reduced(self, value: Number) -> Number:
        return value

    def key(self, value: Number) -> Number:
        return complex(round(value.real / MERGED_ENTRY), round(value.imag / MERGED_ENTRY))

    def entries(self, matrix: Matrix) -> Entries:
        return tuple(map(tuple, matrix.tolist()))


def _are_exact(rotations: list[Rotation] | None) -> bool:
    return rotations is not None and all(each.eighths % 1 == 0 for each in rotations)


class Residues:
    """A difference is missed only if the prime divides it."""

    def reduced(self, value: Number) -> Number:
        return int(value.real) % _PRIME

    def key(self, value: Number) -> Number:
        return value

    def entries(self, matrix: Matrix) -> Entries:
        rotations = rotations_of(matrix)
        if not _are_exact(rotations):  # the gate's inverse was found exact, but its own decomposition need not be
            undoing = rotations_of(matrix.conj().T)
            assert undoing is not None and _are_exact(undoing)
            rotations = [each._replace(eighths=-each.eighths) for each in reversed(undoing)]
        assert rotations is not None
        product = np.eye(len(matrix), dtype=object)
        for axis, eighths in rotations:
            pauli = axis.to_matrix(qubit_count(matrix))
            real, imaginary = (part.astype(int).astype(object) for part in (pauli.real, pauli.imag))
            turned = (real + _OMEGA**2 * imaginary) @ product
            doubled = product + turned + _OMEGA ** (int(eighths) % 8) * (product - turned)
            product = doubled * pow(2, -1, _PRIME) % _PRIME
        return tuple(map(tuple, product.tolist()))
