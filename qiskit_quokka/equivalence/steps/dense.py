"""The method for a piece on a few qubits: both matrices are multiplied out."""

import math

import numpy as np

from ...algebra.linalg import Matrix, product
from ...ir.trail import Piece
from .context import Context
from .meaning import matrices_of

_MOST_QUBITS = 7
_MOST_WORK = 2e7
"""Gates times entries, which is about a fifth of a second."""


def angle_between(a: Matrix, b: Matrix) -> float:
    """For two matrices with orthonormal columns: the most that a state is turned, with the best global phase."""
    overlap = a.conj().T @ b
    mean = np.trace(overlap)
    if abs(mean) < len(overlap) / 2:
        return math.pi / 2
    turns = np.angle(np.linalg.eigvals(overlap) / mean)
    phase = mean / abs(mean) * np.exp(0.5j * (turns.max() + turns.min()))
    return min(math.pi / 2, 2 * math.asin(min(1.0, float(np.linalg.norm(b - phase * a, 2)) / 2)))


def by_matrices(piece: Piece, context: Context) -> float | None:
    width = len(piece.wires)
    if width > _MOST_QUBITS:
        return None
    before, after = (matrices_of(each, context.gate_set) for each in (piece.before, piece.after))
    if before is None or after is None or (len(before) + len(after)) * 4**width > _MOST_WORK:
        return None
    mask = sum(1 << wire for wire in piece.zeros)
    allowed = [column for column in range(2**width) if not column & mask]
    return angle_between(product(before, width)[:, allowed], product(after, width)[:, allowed])
