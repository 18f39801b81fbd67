"""Cuts a word into regions of gates alone, each narrow and short enough to be one list of rotations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..ir.circuit import Gate, Kind, relabelled

_MOST_WIRES = 64
_MOST_T_GATES = 1000
_LOOK_AHEAD = 20_000


@dataclass(frozen=True)
class Region:
    steps: list[Gate]
    """On wires numbered from 0."""
    wires: list[int]
    fences: list[Gate]
    """What follows it before the next region."""


def _take_region(steps: Sequence[Gate]) -> tuple[Region, list[Gate]]:
    """Also gives the steps that are left."""
    taken, fences, left = list[Gate](), list[Gate](), list[Gate]()
    places: dict[int, int] = {}
    fenced, blocked = set[int](), set[int]()
    t_count = 0
    for step in steps:
        is_t = step.key in ("t", "tdg")
        is_full = len(places.keys() | step.wires) > _MOST_WIRES or t_count + is_t > _MOST_T_GATES
        if blocked.isdisjoint(step.wires) and step.kind is not Kind.GATE:
            fences.append(step)
            fenced.update(step.wires)
        elif is_full or not blocked.isdisjoint(step.wires) or not fenced.isdisjoint(step.wires):
            left.append(step)
            blocked.update(step.wires)
        else:
            taken.append(step)
            t_count += is_t
            for wire in step.wires:
                places.setdefault(wire, len(places))
    return Region(relabelled(taken, places), list(places), fences), left


def regions_of(steps: Sequence[Gate]) -> Iterator[Region]:
    """Of core gates."""
    left: list[Gate] = []
    start = 0
    while left or start < len(steps):
        end = start + _LOOK_AHEAD - len(left)
        region, left = _take_region([*left, *steps[start:end]])
        start = end
        yield region
