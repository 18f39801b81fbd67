"""Merges rotations about one string, and gathers those that commute and have one angle, up to its sign.

A rotation only ever moves back past rotations that it commutes with, so the product formula stays the caller's.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence

from ....algebra.tolerances import ROUNDING_ANGLE
from ....ir.pauli import PauliString, set_bits
from .listing import Rotation

_ANGLE_DIGITS = 12


def anticommuting_masks(axes: Sequence[PauliString]) -> list[int]:
    """For each string, a bit for each string that it does not commute with."""
    having_x, having_z = defaultdict[int, int](int), defaultdict[int, int](int)
    places = defaultdict[PauliString, int](int)
    for place, axis in enumerate(axes):
        places[axis] |= 1 << place
    for axis, mask in places.items():
        for qubit in set_bits(axis.x):
            having_x[qubit] |= mask
        for qubit in set_bits(axis.z):
            having_z[qubit] |= mask
    masks = dict.fromkeys(places, 0)
    for axis in places:
        for qubit in set_bits(axis.x):
            masks[axis] ^= having_z[qubit]
        for qubit in set_bits(axis.z):
            masks[axis] ^= having_x[qubit]
    return [masks[axis] for axis in axes]


def _gathered(
    rotations: Sequence[Rotation], key: Callable[[Rotation], Hashable], can_join: Callable[[Rotation, Rotation], bool]
) -> list[list[Rotation]]:
    """Each joins the last group with its key if it can move back to there. The groups are in a valid order."""
    groups: dict[int, list[Rotation]] = {}  # by the place of the first
    latest: dict[Hashable, int] = {}
    homes: list[int] = []
    for place, mask in enumerate(anticommuting_masks([each.axis for each in rotations])):
        rotation = rotations[place]
        home = latest.get(key(rotation), place)
        between = (mask & ((1 << place) - 1)) >> home
        if (
            home == place
            or not can_join(rotation, rotations[home])
            or any(homes[home + bit] >= home for bit in set_bits(between))
        ):
            home = latest[key(rotation)] = place
        groups.setdefault(home, []).append(rotation)
        homes.append(home)
    return list(groups.values())


def merged(rotations: Sequence[Rotation]) -> list[Rotation]:
    groups = _gathered(rotations, lambda each: each.axis, lambda *_: True)
    sums = [Rotation(group[0].axis, math.fsum(each.angle for each in group)) for group in groups]
    return [each for each in sums if abs(each.angle) > ROUNDING_ANGLE]


def equal_angle_groups(rotations: Sequence[Rotation]) -> list[list[Rotation]]:
    def can_join(rotation: Rotation, first: Rotation) -> bool:
        return abs(abs(rotation.angle) - abs(first.angle)) < ROUNDING_ANGLE and not rotation.is_exact

    return _gathered(rotations, lambda each: round(abs(each.angle), _ANGLE_DIGITS), can_join)
