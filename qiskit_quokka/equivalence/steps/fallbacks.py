"""The method for a few qubits whose gates were replaced by an attempt, a measurement and a correction.

Each outcome is multiplied out. Its probability must not depend on the input, and then the worst one gives the error.
"""

import numpy as np

from ...algebra.linalg import Matrix, apply
from ...ir.operations import MeasuredFixUp
from ...ir.trail import Piece
from .context import Context
from .dense import angle_between
from .meaning import matrices_of, matrices_of_operation

_MOST_QUBITS, _MOST_MEASUREMENTS = 3, 3
_NEGLIGIBLE_AMPLITUDE = 1e-13
"""Rounding leaves so much of an outcome that cannot occur."""
_MOST_SPREAD = 1e-8
"""Between the amplitudes of one outcome on different inputs, as a ratio. A rare outcome's have few sure digits."""


def _outcomes(piece: Piece, inputs: Matrix, context: Context) -> list[Matrix] | None:
    """What becomes of the inputs for each, without normalising."""
    width, outcomes = len(piece.wires), [inputs]
    for operation in piece.after.operations:
        if isinstance(operation, MeasuredFixUp):
            if (body := matrices_of(operation.body, context.gate_set, operation.wires)) is None:
                return None
            is_one = (np.arange(2**width) >> operation.wires[0] & 1)[:, None]
            corrected = [apply(body, each * is_one, width) for each in outcomes]
            outcomes = [each * (1 - is_one) for each in outcomes] + corrected
        elif (gates := matrices_of_operation(operation, operation.wires, context.gate_set)) is not None:
            outcomes = [apply(gates, each, width) for each in outcomes]
        else:
            return None
    return outcomes


def by_outcomes(piece: Piece, context: Context) -> float | None:
    width = len(piece.wires)
    if width > _MOST_QUBITS or not piece.after.holds(MeasuredFixUp):
        return None
    if sum(isinstance(each, MeasuredFixUp) for each in piece.after.operations) > _MOST_MEASUREMENTS:
        return None
    mask = sum(1 << wire for wire in piece.zeros)
    inputs = np.eye(2**width, dtype=np.complex128)[:, [column for column in range(2**width) if not column & mask]]
    before, outcomes = matrices_of(piece.before, context.gate_set), _outcomes(piece, inputs, context)
    if before is None or outcomes is None:
        return None
    wanted, worst = apply(before, inputs, width), 0.0
    for outcome in outcomes:
        left, amplitudes, right = np.linalg.svd(outcome, full_matrices=False)
        if amplitudes[0] < _NEGLIGIBLE_AMPLITUDE:
            continue
        if (spread := float(1 - amplitudes[-1] / amplitudes[0])) > _MOST_SPREAD:
            return None
        worst = max(worst, angle_between(wanted, left @ right) + spread)
    return worst
