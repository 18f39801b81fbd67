"""Proves that the qubits which a piece takes to be 0 are so."""

from collections.abc import Sequence

from ...ir.trail import Piece
from .context import Context


def are_zeros_proven(pieces: Sequence[Piece], zeros: frozenset[int], context: Context) -> bool:
    """In the row of the pieces' befores, which starts with ``zeros`` in 0.

    That is enough: the pieces can be replaced from the last to the first, each behind befores alone.
    """
    known = set(zeros)
    for piece in pieces:
        if any(piece.wires[wire] not in known for wire in piece.zeros):
            return False
        known.difference_update(piece.wires[wire] for each in piece.before.operations for wire in each.wires)
    return True
