"""X, CX and Toffoli gates, and their diagonal forms, as one kind of gate: a sign where all of its wires are 1.

The target of a flip takes part in the X basis. So H gates on both sides of a wire only change which wire is the target.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...ir.circuit import Gate, Wires
from ...ir.operations import Operation
from ...library.gates import Operations, ccx, cx, h

_FLIPS = ("x", "cx", "ccx")
_SIGNS = ("z", "cz", "ccz")


class Flip(NamedTuple):
    controls: Wires
    target: int | None = None
    """With none, it is diagonal."""

    @staticmethod
    def of(operation: Operation) -> "Flip | None":
        if isinstance(operation, Gate) and operation.key in _FLIPS:
            return Flip(operation.wires[:-1], operation.wires[-1])
        return Flip(operation.wires) if isinstance(operation, Gate) and operation.key in _SIGNS else None

    @property
    def gate(self) -> Gate:
        if self.target is None:
            return Gate(_SIGNS[len(self.controls) - 1], self.controls)
        return Gate(_FLIPS[len(self.controls)], (*self.controls, self.target))

    def between_hadamards(self, wire: int) -> "Flip | None":
        """None if it would have two targets."""
        if wire == self.target:
            return Flip((*self.controls, wire))
        return Flip(tuple(each for each in self.controls if each != wire), wire) if self.target is None else None


def is_toffoli(operation: Operation) -> bool:
    return isinstance(operation, Gate) and operation.key in ("ccx", "ccz")


def as_flips(operations: Iterable[Operation]) -> Operations:
    """The same unitary with its swaps opened and few H gates, so that it matters little how it was written."""
    opened: Operations = []
    for operation in operations:
        if isinstance(operation, Gate) and operation.key == "cswap":
            control, first, second = operation.wires
            opened += [cx(second, first), ccx(control, first, second), cx(second, first)]
        else:
            opened.append(operation)
    return _without_hadamard_pairs(_without_hadamard_pairs(opened, only_adjacent=True), only_adjacent=False)


def _without_hadamard_pairs(operations: Sequence[Operation], only_adjacent: bool) -> Operations:
    kept = dict(enumerate(operations))
    since_hadamard: dict[int, list[int]] = {}
    for place, operation in enumerate(operations):
        if not (isinstance(operation, Gate) and operation == h(operation.wires[0])):
            for wire in since_hadamard.keys() & operation.wires:
                since_hadamard[wire].append(place)
            continue
        (wire,) = operation.wires
        if wire in since_hadamard:
            opening, *between = since_hadamard.pop(wire)
            flips = (Flip.of(kept[each]) for each in between)
            turned = [found.gate for flip in flips if flip and (found := flip.between_hadamards(wire))]
            if len(turned) == len(between) and not (only_adjacent and between):
                kept.update(zip(between, turned, strict=True))
                del kept[opening], kept[place]
                continue
        since_hadamard[wire] = [place]
    return list(kept.values())
