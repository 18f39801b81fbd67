"""The method of last resort: the checker of whole circuits says whether the two are equal."""

from ...ir.trail import Piece
from ..decision import is_near_identity
from ..loops import has_no_rounding
from ..miter import miter
from .boxes import with_boxes_cut
from .context import DIFFERENT, Context
from .core_gates import holds_gates_and_fences
from .meaning import matrices_of

_SECONDS = 10.0
_SECONDS_PER_GATE = 5e-4
"""Some ten times what it takes to cancel one."""
_ROUNDING_ANGLE = 1e-11
"""What rounding leaves of a few thousand real angles that cancel."""


def seconds_for(gates: int) -> float:
    """For the checker of whole circuits, whose last methods have no limit on their work."""
    return _SECONDS + _SECONDS_PER_GATE * gates


def by_decision(piece: Piece, context: Context) -> float | None:
    # A pass knows nothing of a fence, but it may know that a phase before a measurement is lost.
    has_only_fences = holds_gates_and_fences(piece.before) and holds_gates_and_fences(piece.after)
    if (cut := with_boxes_cut(piece, context)) is None:
        return DIFFERENT if has_only_fences else None
    before, after = (matrices_of(each, context.gate_set) for each in (cut.before, cut.after))
    if before is None or after is None:
        return None
    rest, deadline = miter(before, after, piece.zeros), context.deadline.within(seconds_for(len(after)))
    is_exact = has_no_rounding(rest.gates)
    if is_near_identity(rest, context.options, deadline, share=_ROUNDING_ANGLE**2):
        return 0.0 if is_exact else _ROUNDING_ANGLE
    return DIFFERENT if is_exact and (has_only_fences or len(cut.wires) == len(piece.wires)) else None
