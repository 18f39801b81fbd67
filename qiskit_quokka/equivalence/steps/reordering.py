"""The method for two circuits that hold the same operations."""

from collections.abc import Iterator, Sequence

from ...ir.circuit import Circuit, Wires
from ...ir.operations import Call, Operation
from ...ir.trail import Piece
from .context import Context


def _opened(circuit: Circuit, wires: Sequence[int] | None = None) -> Iterator[tuple[Operation, Wires]]:
    for operation in circuit.operations:
        on = operation.wires if wires is None else tuple([wires[wire] for wire in operation.wires])
        if isinstance(operation, Call):
            yield from _opened(operation.body, on)
        else:
            yield operation, on


def by_reordering(piece: Piece, context: Context) -> float | None:
    """They may differ in the order on disjoint wires, in which calls are opened, and in the compiler's notes."""
    before, after, by_wire = piece.before, piece.after, context.contents.by_wire
    if before.holds_only_gates and after.holds_only_gates and len(before.operations) != len(after.operations):
        return None
    return 0.0 if by_wire(_opened(before)) == by_wire(_opened(after)) else None
