"""The method for a circuit that computes into clean qubits, and never reads them.

If they end in 0 on every path, each path has the amplitude and the end that it has without them.
"""

from dataclasses import replace

from ...ir.circuit import Circuit, Gate
from ...ir.operations import Operation
from ...ir.trail import Piece
from .boolean.running import FLIPS
from .claims import are_zeros_proven
from .context import Context


def by_idle_ancillas(piece: Piece, context: Context) -> float | None:
    ancillas = piece.zeros and piece.zeros.difference(wire for each in piece.before.operations for wire in each.wires)
    if not ancillas:
        return None
    rest: list[Operation] = []
    for each in piece.after.operations:
        if ancillas.isdisjoint(each.wires):
            is_undone = isinstance(each, Gate) and each.key == "h" and rest[-1:] == [each]
            rest[len(rest) - is_undone :] = [] if is_undone else [each]
        elif not (isinstance(each, Gate) and each.key in FLIPS and each.wires[-1] in ancillas):
            return None
    if all(ancillas.isdisjoint(each.wires) for each in piece.after.operations):
        return None
    wires, nothing = tuple(range(len(piece.wires))), Circuit([])
    row = [Piece(wires, piece.after, piece.after), Piece(wires, nothing, nothing, ancillas)]
    return (
        context.error_of(replace(piece, after=Circuit(rest))) if are_zeros_proven(row, piece.zeros, context) else None
    )
