"""Recognises a unitary that is one rotation between Cliffords, with a T gate on either side or not.

It carries one of nine axes to another: a Pauli axis, or the diagonal between two. An AND leaves such a T gate.
"""

import math
from typing import NamedTuple

from ...algebra.quaternions import IDENTITY, Quaternion
from ...algebra.tolerances import PRODUCT_DISTANCE

_H = Quaternion(0.0, math.sqrt(0.5), 0.0, math.sqrt(0.5))
_FLIP = Quaternion(0.0, 1.0, 0.0, 0.0)


class Side(NamedTuple):
    unitary: Quaternion
    t_count: int


_Z_TO_AXIS = [Side(each, 0) for each in (IDENTITY, _H, Quaternion.about(2, math.pi / 2).times(_H))] + [
    Side(Quaternion.about(axis, angle).times(clifford), 1)
    for axis, clifford in enumerate((IDENTITY, IDENTITY, _H))
    for angle in (math.pi / 4, -math.pi / 4)
]
_AXIS_TO_Z = [Side(each.unitary.inverse(), each.t_count) for each in _Z_TO_AXIS]


class Axial(NamedTuple):
    """after·Rz(angle)·before."""

    before: Side
    angle: float
    after: Side


def as_axial(unitary: Quaternion) -> Axial | None:
    """It is within ``PRODUCT_DISTANCE`` of the unitary."""
    for start, before in zip(_Z_TO_AXIS, _AXIS_TO_Z, strict=True):
        from_z = unitary.times(start.unitary)
        for after, back in zip(_Z_TO_AXIS, _AXIS_TO_Z, strict=True):
            w, x, y, z = back.unitary.times(from_z)
            if math.hypot(x, y) < PRODUCT_DISTANCE:
                return Axial(before, math.remainder(2 * math.atan2(z, w), math.tau), after)
            if math.hypot(w, z) < PRODUCT_DISTANCE:
                flipped = Side(after.unitary.times(_FLIP), after.t_count)
                return Axial(before, math.remainder(-2 * math.atan2(y, x), math.tau), flipped)
    return None
