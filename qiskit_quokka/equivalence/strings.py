"""Pauli strings of any width, and rotations about them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple


class String(NamedTuple):
    """i^quarters · X^x · Z^z, where x and z have a bit for each qubit."""

    x: int
    z: int
    quarters: int = 0

    @staticmethod
    def hermitian(x: int, z: int) -> "String":
        """The one with the sign +."""
        return String(x, z, (x & z).bit_count() % 4)

    @property
    def is_negative(self) -> bool:
        return (self.quarters - (self.x & self.z).bit_count()) % 4 == 2

    def times(self, other: "String", quarters: int = 0) -> "String":
        """The product, and i to the power ``quarters``."""
        turned = self.quarters + other.quarters + quarters + 2 * (self.z & other.x).bit_count()
        return String(self.x ^ other.x, self.z ^ other.z, turned % 4)

    def anticommutes(self, other: "String") -> bool:
        return (self.x & other.z ^ self.z & other.x).bit_count() % 2 == 1


class Rotation(NamedTuple):
    """Gives the -1 eigenspace of ``String.hermitian(x, z)`` a phase. T is one eighth of a turn about Z."""

    x: int
    z: int
    eighths: float

    @staticmethod
    def about(string: String, eighths: float) -> "Rotation":
        """Up to a global phase."""
        return Rotation(string.x, string.z, -eighths if string.is_negative else eighths)

    def on(self, qubits: Sequence[int]) -> "Rotation":
        x = z = 0
        for place, qubit in enumerate(qubits):
            x |= (self.x >> place & 1) << qubit
            z |= (self.z >> place & 1) << qubit
        return Rotation(x, z, self.eighths)


def bits_of(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
