"""The checker's form of a gate: a Pauli rotation, whose angle is a whole number wherever it is exact."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..ir.pauli import PauliString

EIGHTH = math.pi / 4
"""Of a full turn, in radians."""


class Rotation(NamedTuple):
    """Gives the -1 eigenspace of the axis, whose sign is +, a phase. T is one eighth about Z."""

    axis: PauliString
    eighths: float

    @staticmethod
    def about(axis: PauliString, eighths: float) -> "Rotation":
        """For an axis of either sign, up to a global phase."""
        return Rotation(axis.negated(), -eighths) if axis.is_negative else Rotation(axis, eighths)

    def on(self, qubits: Sequence[int]) -> "Rotation":
        return Rotation(self.axis.on(qubits), self.eighths)
