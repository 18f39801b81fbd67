"""Pauli strings of any width, as bit masks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..algebra.linalg import Matrix
from ..errors import InvalidInputError

_LETTERS = "IXZY"
"""By a qubit's x bit plus twice its z bit."""
_SIGNS = ("", "i", "-", "-i")
"""By the power of i."""


def set_bits(mask: int) -> Iterator[int]:
    """The positions of the ones, lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class PauliString(NamedTuple):
    """i^phase · X^x · Z^z, where bit q of each mask is qubit q, and the phase is 0 to 3.

    Y = iXZ, so ``PauliString(1, 1)`` is -iY. ``hermitian`` and ``from_label`` supply that factor.
    """

    x: int
    z: int
    phase: int = 0

    @staticmethod
    def hermitian(x: int, z: int) -> "PauliString":
        """The product of letters with the sign +."""
        return PauliString(x, z, (x & z).bit_count() % 4)

    @staticmethod
    def single(letter: str, qubit: int) -> "PauliString":
        return PauliString.from_label(letter).on([qubit])

    @staticmethod
    def from_label(label: str) -> "PauliString":
        """In Qiskit's order, with qubit 0 last: "-ZX" is minus X on qubit 0 and Z on qubit 1."""
        letters = label.lstrip("+-i")
        sign = label.removesuffix(letters).removeprefix("+")
        if sign not in _SIGNS or not set(letters) <= set(_LETTERS):
            raise InvalidInputError(f"{label!r} is no Pauli label; write I, X, Y or Z for each qubit, as in '-ZX'.")
        x = sum(1 << qubit for qubit, letter in enumerate(reversed(letters)) if letter in "XY")
        z = sum(1 << qubit for qubit, letter in enumerate(reversed(letters)) if letter in "ZY")
        return PauliString(x, z, (letters.count("Y") + _SIGNS.index(sign)) % 4)

    @staticmethod
    def from_dense_index(index: int) -> "PauliString":
        """The string, with the sign +, at this index of ``algebra.pauli_basis``."""
        x = sum(1 << bit // 2 for bit in set_bits(index) if bit % 2 == 0)
        z = sum(1 << bit // 2 for bit in set_bits(index) if bit % 2 == 1)
        return PauliString.hermitian(x, z)

    @property
    def dense_index(self) -> int:
        """The index in ``algebra.pauli_basis``, which has no sign."""
        return sum(_LETTERS.index(self.letter(qubit)) * 4**qubit for qubit in self.support)

    def letter(self, qubit: int) -> str:
        has_x, has_z = self.x >> qubit & 1, self.z >> qubit & 1
        return _LETTERS[has_x + 2 * has_z]

    def to_label(self, width: int) -> str:
        sign = _SIGNS[(self.phase - (self.x & self.z).bit_count()) % 4]
        return sign + "".join(self.letter(qubit) for qubit in reversed(range(width)))

    def to_matrix(self, width: int) -> Matrix:
        states = np.arange(2**width)
        matrix = np.zeros((2**width, 2**width), dtype=np.complex128)
        matrix[states ^ self.x, states] = 1j**self.phase * (-1.0) ** np.bitwise_count(states & self.z)
        return matrix

    @property
    def support(self) -> tuple[int, ...]:
        """The qubits whose letter is not I, in order."""
        return tuple(set_bits(self.x | self.z))

    @property
    def weight(self) -> int:
        return (self.x | self.z).bit_count()

    @property
    def is_negative(self) -> bool:
        """Whether it is minus the product of its letters."""
        return (self.phase - (self.x & self.z).bit_count()) % 4 == 2

    def unsigned(self) -> "PauliString":
        return PauliString.hermitian(self.x, self.z)

    def negated(self) -> "PauliString":
        return PauliString(self.x, self.z, (self.phase + 2) % 4)

    def on(self, qubits: Sequence[int]) -> "PauliString":
        """With the letter of qubit k moved to ``qubits[k]``."""
        x = z = 0
        for place, qubit in enumerate(qubits):
            x |= (self.x >> place & 1) << qubit
            z |= (self.z >> place & 1) << qubit
        return PauliString(x, z, self.phase)

    def times(self, other: "PauliString", phase: int = 0) -> "PauliString":
        """i^phase · self · other."""
        exchanges = (self.z & other.x).bit_count()
        return PauliString(self.x ^ other.x, self.z ^ other.z, (self.phase + other.phase + phase + 2 * exchanges) % 4)

    def anticommutes(self, other: "PauliString") -> bool:
        return ((self.x & other.z) ^ (self.z & other.x)).bit_count() % 2 == 1

    def conjugated_by_h(self, qubit: int) -> "PauliString":
        """H P H: X and Z trade places, and Y changes sign."""
        bit = 1 << qubit
        if (self.x ^ self.z) & bit:
            return PauliString(self.x ^ bit, self.z ^ bit, self.phase)
        return self.negated() if self.x & bit else self

    def conjugated_by_s(self, qubit: int) -> "PauliString":
        """S P S†: X becomes Y."""
        bit = 1 << qubit
        return PauliString(self.x, self.z ^ bit, (self.phase + 1) % 4) if self.x & bit else self

    def conjugated_by_sdg(self, qubit: int) -> "PauliString":
        """S† P S: Y becomes X."""
        bit = 1 << qubit
        return PauliString(self.x, self.z ^ bit, (self.phase - 1) % 4) if self.x & bit else self

    def conjugated_by_cx(self, control: int, target: int) -> "PauliString":
        """CX P CX: X spreads from the control to the target, and Z the other way."""
        x_on_control, z_on_target = self.x >> control & 1, self.z >> target & 1
        if not (x_on_control or z_on_target):
            return self
        return PauliString(self.x ^ (x_on_control << target), self.z ^ (z_on_target << control), self.phase)

    def conjugated_by_rotation(self, axis: "PauliString", quarter_turns: int) -> "PauliString":
        """R P R†, for R = exp(-iπ/4 · quarter_turns · axis) and a Hermitian axis. S is one quarter turn about Z."""
        if quarter_turns % 4 == 0 or not self.anticommutes(axis):
            return self
        return self.times(axis, quarter_turns) if quarter_turns % 2 else self.negated()


IDENTITY = PauliString(0, 0)
