"""The circuits that a rewriting passes through. They become steps of the trail only if its result is kept."""

from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from ..ir.circuit import Circuit
from ..ir.operations import Operation
from ..ir.trail import Piece, Step, Trail
from .settings import Settings


class Replacement(NamedTuple):
    """On the circuit's wires."""

    before: Sequence[Operation]
    after: Sequence[Operation]
    zeros: Collection[int] = ()
    """Wires that are 0 where it starts."""


Part = Operation | Replacement
"""An operation stays as it is."""


class Stage(NamedTuple):
    name: str
    result: Circuit | Callable[[], Iterable[Part]]
    """Parts take work to list, and so are listed only when they are recorded."""


def _step_of(name: str, parts: Iterable[Part]) -> Step:
    before, after, pieces = list[Operation](), list[Operation](), list[Piece]()
    for is_replaced, group in groupby(parts, key=lambda part: isinstance(part, Replacement)):
        kept: list[Operation] = []
        for part in group:
            if isinstance(part, Replacement):
                before += part.before
                after += part.after
                pieces.append(Piece.of(Circuit(part.before), Circuit(part.after), part.zeros))
            else:
                kept.append(part)
        if not is_replaced:
            before += kept
            after += kept
            width = 1 + max((wire for each in kept for wire in each.wires), default=-1)
            pieces.append(Piece(tuple(range(width)), circuit := Circuit(kept), circuit))
    return Step(name, Circuit(before), Circuit(after), pieces)


def without_notes(kind: type, circuit: Circuit, settings: Settings) -> Circuit:
    """Notes are operations that do nothing, such as ``Deviation`` and ``KnownZero``."""
    if not circuit.holds(kind):
        return circuit
    result = Circuit([each for each in circuit.operations if not isinstance(each, kind)], circuit.phase)
    if settings.trail:
        settings.trail.add(Step("", circuit, result))
    return result


def record(trail: Trail, start: Circuit, stages: Iterable[Stage]) -> None:
    reached = start
    for name, result in stages:
        step = Step(name, reached, result) if isinstance(result, Circuit) else _step_of(name, result())
        trail.add(Step(f"the rewriting before {name}", reached, step.before))
        trail.add(step)
        reached = step.after
