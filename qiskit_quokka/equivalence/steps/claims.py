"""Proves what pieces take for granted about the values of their qubits.

The values are followed along the row of the pieces' befores. That is enough: the pieces can be replaced from the last
to the first, each behind befores alone.
"""

from collections.abc import Sequence
from dataclasses import replace

from ...ir.circuit import Circuit, Gate
from ...ir.trail import Piece
from .boolean.constructions import error_on_values
from .boolean.functions import Functions, UndecidedError
from .boolean.values import PossibleValues
from .context import Context

_ROUNDING_ANGLE = 1e-6
"""Pieces that use values are exact. A greater error may only show that too little is known of the values."""


def _count_doubtful(pieces: Sequence[Piece], zeros: frozenset[int]) -> int:
    """Past so many pieces, each claims only zeros that nothing has touched."""
    untouched, count = set(zeros), 0
    for place, piece in enumerate(pieces):
        if piece.uses_values or any(piece.wires[wire] not in untouched for wire in piece.zeros):
            count = place + 1
        if untouched:
            untouched.difference_update(piece.wires[wire] for each in piece.before.operations for wire in each.wires)
    return count


def _error_in_x_basis(piece: Piece, values: PossibleValues, context: Context) -> float | None:
    """Of the target of its one gate."""
    if len(piece.before.operations) != 1 or not piece.before.holds_only_gates:
        return None
    target, inputs = piece.before.operations[0].wires[-1], values.of(piece.wires)
    if (value := values.after_h(piece.wires[target])) is None:
        return None
    inputs[target], h = value, Gate("h", (target,))
    before, after = (Circuit([h, *each.operations, h]) for each in (piece.before, piece.after))
    return error_on_values(replace(piece, before=before, after=after), inputs, values.functions, context.gate_set)


def _error_here(piece: Piece, values: PossibleValues, context: Context) -> float | None:
    error = error_on_values(piece, values.of(piece.wires), values.functions, context.gate_set)
    if error is not None and error > _ROUNDING_ANGLE:
        error = _error_in_x_basis(piece, values, context)
    elif error is None:
        zeros = frozenset(place for place, wire in enumerate(piece.wires) if values.is_zero(wire))
        error = context.error_of(replace(piece, zeros=zeros, uses_values=False))
    return error if error is not None and error <= _ROUNDING_ANGLE else None


def error_of_claims(pieces: Sequence[Piece], zeros: frozenset[int], context: Context) -> float | None:
    """That of the pieces that use values, in a row that starts with ``zeros`` in 0. None if any claim is not proven."""
    doubtful = pieces[: _count_doubtful(pieces, zeros)]
    width = 1 + max((wire for piece in doubtful for wire in piece.wires), default=-1)
    values, total = PossibleValues(Functions(context.deadline), width, zeros, context.gate_set), 0.0
    try:
        for piece in doubtful:
            if not all(values.is_zero(piece.wires[wire]) for wire in piece.zeros):
                return None
            if (error := _error_here(piece, values, context) if piece.uses_values else 0.0) is None:
                return None
            total += error
            values.run(piece.before, piece.wires)
    except UndecidedError:
        return None
    return total


def are_zeros_proven(pieces: Sequence[Piece], zeros: frozenset[int], context: Context) -> bool:
    return error_of_claims(pieces, zeros, context) is not None
