"""Cuts each wire at the operations that have no matrix, so that only gates are left to compare.

Each stretch of a wire between two such boxes becomes a wire of its own. If the gates on those are equal, the circuits
are equal whatever the boxes do.
"""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace

from ...ir.circuit import Circuit, Gate
from ...ir.operations import Operation
from ...ir.trail import Piece
from .context import Context
from .meaning import matrices_of_operation


def with_boxes_cut(piece: Piece, context: Context) -> Piece | None:
    """None unless each wire meets the same boxes on both sides."""
    if piece.before.holds_only_gates and piece.after.holds_only_gates:
        return piece
    width = len(piece.wires)
    stretches: dict[tuple[int, int], int] = {}

    def cut(circuit: Circuit) -> tuple[Circuit, dict[int, list[Hashable]]]:
        current, kept = list(range(width)), list[Operation]()
        met: dict[int, list[Hashable]] = defaultdict(list)
        for operation in circuit.operations:
            wires = operation.wires
            if isinstance(operation, Gate) or matrices_of_operation(operation, wires, context.gate_set) is not None:
                kept.append(operation.on(tuple([current[wire] for wire in wires])))
                continue
            for wire in wires:
                met[wire].append((context.contents.of_operation(operation), wires))
                current[wire] = stretches.setdefault((wire, len(met[wire])), width + len(stretches))
        return Circuit(kept), met

    (before, first), (after, second) = cut(piece.before), cut(piece.after)
    if first != second:
        return None
    return replace(piece, wires=tuple(range(width + len(stretches))), before=before, after=after)
