"""Confirms that the parts which a step names make up its circuits."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ...ir.circuit import Circuit, Wires
from ...ir.operations import Fence, Operation
from ...ir.trail import Piece, Skeleton
from .contents import Contents

_Placed = Iterator[tuple[Operation, Wires]]


def wire_count(*circuits: Circuit) -> int:
    return 1 + max((wire for each in circuits for one in set(each.operations) for wire in one.wires), default=-1)


def _is_well_formed(piece: Piece) -> bool:
    width = len(piece.wires)
    is_inside = wire_count(piece.before, piece.after) <= width and piece.zeros <= set(range(width))
    return is_inside and len(set(piece.wires)) == width


def _placed(circuit: Circuit, wires: Wires) -> _Placed:
    for operation in circuit.operations:
        yield operation, tuple([wires[wire] for wire in operation.wires])


def _make_up(befores: _Placed, afters: _Placed, whole: Piece, contents: Contents) -> bool:
    sides = ((befores, whole.before), (afters, whole.after))
    return all(contents.by_wire(parts) == contents.by_own_wire(circuit) for parts, circuit in sides)


def are_pieces_of(pieces: Sequence[Piece], whole: Piece, contents: Contents) -> bool:
    befores = (each for piece in pieces for each in _placed(piece.before, piece.wires))
    afters = (each for piece in pieces for each in _placed(piece.after, piece.wires))
    return all(map(_is_well_formed, set(pieces))) and _make_up(befores, afters, whole, contents)


def _filled(circuit: Circuit, parts: Mapping[int, Circuit]) -> _Placed:
    for operation in circuit.operations:
        if isinstance(operation, Fence) and operation.number in parts:
            yield from _placed(parts[operation.number], operation.wires)
        else:
            yield operation, operation.wires


def is_skeleton_of(skeleton: Skeleton, whole: Piece, contents: Contents) -> bool:
    parts = skeleton.parts
    for side in (skeleton.before, skeleton.after):
        fences = [each for each in side.operations if isinstance(each, Fence) and each.number in parts]
        is_used_twice = max(Counter(each.number for each in fences).values(), default=0) > 1
        if is_used_twice or any(each.wires != parts[each.number].wires for each in fences):
            return False
    befores = _filled(skeleton.before, {number: part.before for number, part in parts.items()})
    afters = _filled(skeleton.after, {number: part.after for number, part in parts.items()})
    return all(map(_is_well_formed, parts.values())) and _make_up(befores, afters, whole, contents)
