"""Recognises a unitary that is one rotation between Cliffords. It carries a Pauli axis to a Pauli axis."""

import math
from typing import NamedTuple

from ...algebra.quaternions import IDENTITY, Quaternion
from ...algebra.tolerances import PRODUCT_DISTANCE

_H = Quaternion(0.0, math.sqrt(0.5), 0.0, math.sqrt(0.5))
_FLIP = Quaternion(0.0, 1.0, 0.0, 0.0)
_Z_TO_AXIS = (IDENTITY, _H, Quaternion.about(2, math.pi / 2).times(_H))


class Axial(NamedTuple):
    """after·Rz(angle)·before, for two Cliffords."""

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
                return Axial(start.inverse(), math.remainder(2 * math.atan2(z, w), math.tau), end)
            if math.hypot(w, z) < PRODUCT_DISTANCE:
                return Axial(start.inverse(), math.remainder(-2 * math.atan2(y, x), math.tau), end.times(_FLIP))
    return None
