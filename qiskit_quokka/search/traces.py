"""Rules out T-counts near a short Clifford+T unitary, the landmark, by the trace alone.

The landmark's inverse times a unitary near the target is a small rotation, so its real part w lies in a narrow range
just below 1. With t T gates in the two together, w is X/√N for a number X of Z[√2] and a norm N that depends on t, and
the conjugate of w, with -√2 for √2, is at most 1 in size. Often there is no such X. The lattice's ellipsoid is wider
than that range, and would take long to find it empty.
"""

import math
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext

from ..algebra.tolerances import ROUNDING_ANGLE

_DIGITS = 100
"""Far more than a double's, since the range of the real part can be as narrow as the square of the distance."""


@dataclass(frozen=True)
class Landmark:
    t_count: int
    distance: float
    """From the target: the root of the infidelity."""

    def allows(self, t_count: int, distance: float) -> bool:
        """False only if no unitary with so many T gates is within ``distance`` of the target."""
        nearest, farthest = (
            math.asin(self.distance) + sign * (math.asin(distance) + ROUNDING_ANGLE) for sign in (-1, 1)
        )
        if nearest <= 0 or farthest >= math.pi / 2:
            return True
        half, is_odd = divmod(t_count + self.t_count, 2)
        with localcontext(Context(prec=_DIGITS)):
            root2 = Decimal(2).sqrt()
            size, conjugate_size = ((4 * 2**half * (2 + sign * root2) ** is_odd).sqrt() for sign in (1, -1))
            low, high = (size * (1 - Decimal(math.sin(angle)) ** 2).sqrt() for angle in (farthest, nearest))
            # A power of the unit 1 + √2 makes the two ranges about equally wide.
            stretch = (1 + root2) ** round(math.log(conjugate_size / (high - low), 1 + math.sqrt(2)) / 2)
            low, high, reach = low * stretch, high * stretch, conjugate_size / stretch
            roots = range(math.ceil((low - reach) / (2 * root2)), math.floor((high + reach) / (2 * root2)) + 1)
            parts = (root * root2 for root in roots)
            return any(math.ceil(max(low - part, part - reach)) <= min(high - part, part + reach) for part in parts)
