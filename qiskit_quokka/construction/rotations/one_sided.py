"""Matches a unitary up to a Z rotation before it. Only the image of the Z axis counts, which costs 2L T gates."""

import math
from functools import cache

from ...algebra.quaternions import IDENTITY, Quaternion
from ...kernels.lattice import find_near_state
from ...search.normal_form import CLIFFORDS, T_ABOUT
from .magnitude import Match

FINEST_ONE_SIDED = 3e-7
"""The time grows as the inverse square of the distance, and is about 0.2 s here."""
FINEST_QUICK_ONE_SIDED = 2.5e-6
"""Below it, two such matches take longer than a generic search and a match on both sides."""

_LONGEST_PREFIX = 22
"""In T gates. Each one more doubles the prefixes, and this is about log₂(1/δ) at the finest distance."""
_RELATIVE_MARGIN = 1e-6
"""Keeps the kernel's rounding from carrying a match past the distance."""


def one_sided_seconds(distance: float) -> float:
    return 5e-4 + 0.2 * (FINEST_ONE_SIDED / distance) ** 2


def _image_of_z(unitary: Quaternion) -> tuple[float, float, float]:
    _, x, y, z = unitary.times(Quaternion(0.0, 0.0, 0.0, 1.0)).times(unitary.inverse())
    return x, y, z


@cache
def _clifford_for(image: tuple[int, ...]) -> Quaternion:
    return next(each for each in CLIFFORDS if tuple(map(round, _image_of_z(each))) == image)


def match_up_to_z_before(target: Quaternion, distance: float) -> Match | None:
    """With the fewest T gates. None in the rare case that the search would take too long."""
    # Images that are 2δ apart belong to unitaries that are δ apart.
    reach = 2 * distance * (1 - _RELATIVE_MARGIN)
    path = find_near_state(_image_of_z(target), reach=reach, max_prefix=_LONGEST_PREFIX)
    if path is None:
        return None
    unitary = IDENTITY
    for axis in path.axes:
        unitary = unitary.times(T_ABOUT[axis])
    unitary = unitary.times(_clifford_for(tuple(map(round, path.start))))
    w, x, y, z = unitary.inverse().times(target)
    return Match(
        unitary=unitary, t_count=len(path.axes), before=2 * math.atan2(z, w), after=0.0, distance=math.hypot(x, y)
    )
