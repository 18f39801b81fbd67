"""What is known of an infidelity."""

import math
import sys
from collections.abc import Sequence
from typing import NamedTuple


class Bounds(NamedTuple):
    least: float
    most: float

    @staticmethod
    def at(infidelity: float) -> "Bounds":
        clipped = min(1.0, max(0.0, infidelity))
        return Bounds(clipped, clipped)

    def within(self, other: "Bounds") -> "Bounds":
        """Where rounding has parted the two, the other wins."""
        return Bounds(min(max(self.least, other.least), other.most), max(min(self.most, other.most), other.least))

    def widened(self, angle: float) -> "Bounds":
        """For a unitary that lies this much further on. Angles, arcsin √infidelity, add up."""
        if not angle:
            return self
        least, most = (math.asin(math.sqrt(each)) for each in self)
        return Bounds(math.sin(max(0.0, least - angle)) ** 2, math.sin(min(math.pi / 2, most + angle)) ** 2)


UNKNOWN = Bounds(0.0, 1.0)
NOT_ZERO = Bounds(sys.float_info.min, 1.0)
"""Exact arithmetic has found a difference, which may be smaller than any float."""


def side_by_side(parts: Sequence[Bounds]) -> Bounds:
    """Fidelities multiply."""
    least = most = 0.0
    for part in parts:
        least, most = least + part.least * (1 - least), most + part.most * (1 - most)
    return Bounds(least, most)
