"""Recognises a unitary that is one rotation between Cliffords. It carries a Pauli axis to a Pauli axis."""

import math
from typing import NamedTuple

from ...algebra.quaternions import IDENTITY, Quaternion
from ...algebra.tolerances import PRODUCT_DISTANCE

_CYCLE = Quaternion(0.5, 0.5, 0.5, 0.5)
_FLIP = Quaternion.about(0, math.pi)
_Z_TO_AXIS = (IDENTITY, _CYCLE, _CYCLE.inverse())


class Axial(NamedTuple):
    """after·Rz(angle)·before, for two Cliffords and an angle from 0 to π/4."""

    before: Quaternion
    angle: float
    after: Quaternion


def as_axial(unitary: Quaternion) -> Axial | None:
    """It is within ``PRODUCT_DISTANCE`` of the unitary."""
    for start in _Z_TO_AXIS:
        from_z = unitary.times(start)
        for end in _Z_TO_AXIS:
            w, x, y, z = end.inverse().times(from_z)
            if math.hypot(x, y) < PRODUCT_DISTANCE:
                return _reduced(start.inverse(), 2 * math.atan2(z, w), end)
            if math.hypot(w, z) < PRODUCT_DISTANCE:
                return _reduced(start.inverse(), -2 * math.atan2(y, x), end.times(_FLIP))
    return None


def _reduced(before: Quaternion, angle: float, after: Quaternion) -> Axial:
    rest = math.remainder(angle, math.pi / 2)
    after = after.times(Quaternion.about(2, round((angle - rest) / (math.pi / 2)) * math.pi / 2))
    return Axial(before, rest, after) if rest >= 0 else Axial(_FLIP.times(before), -rest, after.times(_FLIP))
