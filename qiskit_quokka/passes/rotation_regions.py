"""Cuts a circuit into regions of gates alone, each narrow and short enough to be one list of rotations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..ir.circuit import Circuit, Gate, relabelled
from ..ir.operations import Operation
from ..ir.trail import Piece

_MOST_WIRES = 64
_MOST_T_GATES = 1000
_LOOK_AHEAD = 20_000


@dataclass(frozen=True)
class Region:
    gates: list[Gate]
    """On wires numbered from 0."""
    wires: list[int]
    fences: list[Operation]
    """What follows it before the next region."""


def _take_region(operations: Sequence[Operation]) -> tuple[Region, list[Operation]]:
    """Also gives the operations that are left."""
    taken, fences, left = list[Gate](), list[Operation](), list[Operation]()
    places: dict[int, int] = {}
    fenced, blocked = set[int](), set[int]()
    t_count = 0
    for operation in operations:
        wires = operation.wires
        if not blocked.isdisjoint(wires):
            left.append(operation)
            blocked.update(wires)
        elif not isinstance(operation, Gate) or operation.is_foreign:
            fences.append(operation)
            fenced.update(wires)
        else:
            is_t, new_wires = operation.key in ("t", "tdg"), [wire for wire in wires if wire not in places]
            is_full = len(places) + len(new_wires) > _MOST_WIRES or t_count + is_t > _MOST_T_GATES
            if is_full or not fenced.isdisjoint(wires):
                left.append(operation)
                blocked.update(wires)
                continue
            taken.append(operation)
            t_count += is_t
            for wire in new_wires:
                places[wire] = len(places)
    return Region(relabelled(taken, places), list(places), fences), left


def regions_of(operations: Sequence[Operation]) -> Iterator[Region]:
    """Of core gates."""
    left: list[Operation] = []
    start = 0
    while left or start < len(operations):
        end = start + _LOOK_AHEAD - len(left)
        region, left = _take_region([*left, *operations[start:end]])
        start = end
        yield region


def joined(regions: Sequence[Region], replacements: Sequence[Circuit], phase: float) -> Circuit:
    """Each replacement takes the place of its region's gates."""
    operations: list[Operation] = []
    for region, replacement in zip(regions, replacements, strict=True):
        operations += [*relabelled(replacement.operations, region.wires), *region.fences]
    return Circuit(operations, phase + sum(replacement.phase for replacement in replacements))


def pieces_of(regions: Sequence[Region], replacements: Sequence[Circuit]) -> list[Piece]:
    pieces = []
    for region, replacement in zip(regions, replacements, strict=True):
        fences = Circuit(region.fences)
        pieces += [Piece(tuple(region.wires), Circuit(region.gates), replacement), Piece.of(fences, fences)]
    return pieces
