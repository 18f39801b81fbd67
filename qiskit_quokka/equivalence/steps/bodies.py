"""The method for two circuits that differ only inside their control flow and their fix-ups."""

from dataclasses import replace

from ...ir.circuit import Circuit
from ...ir.operations import ControlFlow, Loop, MeasuredFixUp, Operation
from ...ir.trail import Piece
from .claims import are_zeros_proven
from .context import DIFFERENT, METHOD_ROUNDING_ANGLE, Context


def after_all_turns(error: float, operation: ControlFlow) -> float:
    """The bodies of a ``while`` loop must be equal but for rounding."""
    if not isinstance(operation, Loop):
        return error
    if operation.turns is None:
        return error if error <= METHOD_ROUNDING_ANGLE else DIFFERENT
    return operation.turns * error if operation.turns else 0.0


def _body_piece(before: Circuit, after: Circuit, width: int, zeros: frozenset[int] = frozenset()) -> Piece:
    return Piece(tuple(range(width)), before, after, zeros)


def _stays_zero(body: Circuit, width: int, zeros: frozenset[int], context: Context) -> bool:
    wires, nothing = tuple(range(width)), Circuit([])
    turn = [Piece(wires, body, body), Piece(wires, nothing, nothing, zeros)]
    return are_zeros_proven(turn, zeros, context)


def _zeros_at(place: int, operation: ControlFlow, piece: Piece, context: Context) -> frozenset[int]:
    """Those of its qubits that were 0 at the start, and are so again each time that a body starts."""
    earlier, nothing, width = Circuit(piece.before.operations[:place]), Circuit([]), len(operation.wires)
    so_far = Piece(tuple(range(len(piece.wires))), earlier, earlier)

    def is_zero(own: int) -> bool:
        zeros = frozenset([own])
        if not are_zeros_proven([so_far, Piece(operation.wires, nothing, nothing, zeros)], piece.zeros, context):
            return False
        return not isinstance(operation, Loop) or _stays_zero(operation.bodies[0], width, zeros, context)

    return frozenset(own for own in range(operation.width) if operation.wires[own] in piece.zeros and is_zero(own))


def _between(place: int, a: Operation, b: Operation, piece: Piece, context: Context) -> float | None:
    if isinstance(a, MeasuredFixUp) and isinstance(b, MeasuredFixUp):
        return context.error_of(_body_piece(a.body, b.body, len(a.wires)))
    if not isinstance(a, ControlFlow) or not isinstance(b, ControlFlow) or len(a.bodies) != len(b.bodies):
        return None
    if context.contents.of_operation(replace(a, bodies=())) != context.contents.of_operation(replace(b, bodies=())):
        return None
    zeros, worst = _zeros_at(place, a, piece, context), 0.0
    for before, after in zip(a.bodies, b.bodies, strict=True):
        if (error := context.error_of(_body_piece(before, after, len(a.wires), zeros))) is None:
            return None
        worst = max(worst, error)
    if worst == DIFFERENT and len(zeros) < len(piece.zeros.intersection(a.wires)):
        return None  # it may rely on a zero that was not proven
    return after_all_turns(worst, a)


def by_bodies(piece: Piece, context: Context) -> float | None:
    before, after = piece.before.operations, piece.after.operations
    if len(before) != len(after) or not piece.before.holds(ControlFlow, MeasuredFixUp):
        return None
    if any(a.wires != b.wires for a, b in zip(before, after, strict=True)):
        return None
    content, total = context.contents.of_operation, 0.0
    for place, (a, b) in enumerate(zip(before, after, strict=True)):
        if content(a) != content(b):
            if (error := _between(place, a, b, piece, context)) is None:
                return None
            total += error
    return total
