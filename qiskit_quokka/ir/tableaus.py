"""Tableaus of Clifford gates on any wires, and of linear functions."""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

from .circuit import Gate
from .clifford import CliffordFrame
from .gate_set import GateSet
from .gates import Member
from .pauli import PauliString


@cache
def member_frame(member: Member) -> CliffordFrame:
    """Shared, so not to be changed."""
    frame = CliffordFrame.from_matrix(member.matrix)
    if frame is None:
        raise ValueError(f"The gate {member.key} is not a Clifford.")
    return frame


def widened(own: CliffordFrame, wires: Sequence[int], width: int) -> CliffordFrame:
    """With its qubit k on ``wires[k]``."""
    frame = CliffordFrame.identity(width)
    for place, wire in enumerate(wires):
        frame.x_images[wire] = own.x_images[place].on(wires)
        frame.z_images[wire] = own.z_images[place].on(wires)
    return frame


@lru_cache(maxsize=4096)
def placed_frame(member: Member, wires: tuple[int, ...], width: int) -> CliffordFrame:
    """Shared, so not to be changed."""
    return widened(member_frame(member), wires, width)


def frame_of(gates: Iterable[Gate], gate_set: GateSet, width: int) -> CliffordFrame:
    frame = CliffordFrame.identity(width)
    for gate in gates:
        frame = frame.then(placed_frame(gate_set.by_key[gate.key], gate.wires, width))
    return frame


def _transposed(rows: Sequence[int]) -> list[int]:
    return [sum((row >> column & 1) << place for place, row in enumerate(rows)) for column in range(len(rows))]


def _inverted(rows: Sequence[int]) -> list[int]:
    size = len(rows)
    joined = [row | 1 << (size + place) for place, row in enumerate(rows)]
    for column in range(size):
        place = next((place for place in range(column, size) if joined[place] >> column & 1), None)
        if place is None:
            raise ValueError("The matrix has no inverse.")
        joined[column], joined[place] = joined[place], joined[column]
        pivot = joined[column]
        joined = [row ^ pivot if row != pivot and row >> column & 1 else row for row in joined]
    return [row >> size for row in joined]


def linear_rows(frame: CliffordFrame) -> list[int] | None:
    """What ``linear_frame`` takes. None if CX gates alone cannot make the frame."""
    if any(image.z or image.phase for image in frame.x_images) or any(each.x or each.phase for each in frame.z_images):
        return None
    return _transposed([image.x for image in frame.x_images])


def linear_frame(rows: Sequence[int]) -> CliffordFrame:
    """Bit k of ``rows[q]`` says that output q holds input k."""
    x_images = [PauliString(column, 0) for column in _transposed(rows)]
    return CliffordFrame(x_images, [PauliString(0, row) for row in _inverted(rows)])
