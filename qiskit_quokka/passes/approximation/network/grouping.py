"""Merges rotations about one string, and gathers those that commute and have one angle, up to its sign.

A rotation only ever moves back past rotations that it commutes with, so the product formula stays the caller's.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice

from ....algebra.tolerances import ROUNDING_ANGLE
from ....ir.pauli import PauliString, set_bits
from .listing import Rotation

_FARTHEST = 200
"""The most groups that a rotation moves past, which keeps the time linear."""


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


def merged(rotations: Sequence[Rotation]) -> list[Rotation]:
    angles: dict[int, float] = {}  # by the place of the first
    latest: dict[PauliString, int] = {}
    for place, mask in enumerate(anticommuting_masks([each.axis for each in rotations])):
        axis, angle = rotations[place]
        home = latest.get(axis, place)
        if (mask & ((1 << place) - 1)) >> home:
            home = place
        latest[axis], angles[home] = home, angles.get(home, 0.0) + angle
    return [Rotation(rotations[place].axis, angle) for place, angle in angles.items() if abs(angle) > ROUNDING_ANGLE]


@dataclass
class _Group:
    size: float
    """Of its angle."""
    rotations: list[Rotation] = field(default_factory=list)
    places: int = 0


def equal_angle_groups(rotations: Sequence[Rotation]) -> list[list[Rotation]]:
    """In a valid order. Each rotation joins the first group that it can reach, however the list was ordered."""
    groups: list[_Group] = []
    for place, mask in enumerate(anticommuting_masks([each.axis for each in rotations])):
        rotation, home = rotations[place], None
        for group in () if rotation.is_exact else islice(reversed(groups), _FARTHEST):
            if group.places & mask:
                break
            if abs(group.size - abs(rotation.angle)) < ROUNDING_ANGLE:
                home = group
        if home is None:
            groups.append(home := _Group(abs(rotation.angle)))
        home.rotations.append(rotation)
        home.places |= 1 << place
    return [group.rotations for group in groups]
