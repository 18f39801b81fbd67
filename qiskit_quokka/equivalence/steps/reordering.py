"""The method for two circuits that hold the same operations."""

from ...ir.trail import Piece
from .context import Context


def by_reordering(piece: Piece, context: Context) -> float | None:
    """They may differ in the order on disjoint wires, and in the compiler's notes."""
    before, after, contents = piece.before, piece.after, context.contents
    is_likely = len(before.operations) == len(after.operations) or not after.holds_only_gates
    if not is_likely and before.holds_only_gates:
        return None
    return 0.0 if contents.by_own_wire(before) == contents.by_own_wire(after) else None
