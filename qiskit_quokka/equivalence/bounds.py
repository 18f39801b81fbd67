"""What is known of an infidelity."""

import math
import sys
from collections.abc import Sequence
from typing import NamedTuple


class Bounds(NamedTuple):
    lower: float
    upper: float

    @staticmethod
    def at(infidelity: float) -> "Bounds":
        clipped = min(1.0, max(0.0, infidelity))
        return Bounds(clipped, clipped)

    def intersected(self, other: "Bounds") -> "Bounds":
        """Where rounding has made the two disjoint, the other wins."""
        return Bounds(min(max(self.lower, other.lower), other.upper), max(min(self.upper, other.upper), other.lower))

    def widened(self, angle: float) -> "Bounds":
        """For a unitary that lies within this angle of the bounded one. Angles, arcsin √infidelity, add up."""
        if not angle:
            return self
        lower, upper = (math.asin(math.sqrt(each)) for each in self)
        return Bounds(math.sin(max(0.0, lower - angle)) ** 2, math.sin(min(math.pi / 2, upper + angle)) ** 2)


UNKNOWN = Bounds(0.0, 1.0)
NOT_ZERO = Bounds(sys.float_info.min, 1.0)
"""Exact arithmetic has found a difference, which may be smaller than any float."""


def of_tensor_product(factors: Sequence[Bounds]) -> Bounds:
    """Fidelities multiply."""
    lower = upper = 0.0
    for factor in factors:
        lower, upper = lower + factor.lower * (1 - lower), upper + factor.upper * (1 - upper)
    return Bounds(lower, upper)
