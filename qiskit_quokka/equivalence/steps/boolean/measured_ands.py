"""Recognises the measurement that clears an AND.

Where a qubit holds the product of two others, an H and a measurement leave the sign (-1)^(outcome · product), and each
outcome is as likely. So if the correction is a CZ on the two, with an X on the measured qubit, both outcomes just clear
it.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ....algebra.linalg import product
from ....ir.circuit import Gate, Wires
from ....ir.gate_set import GateSet
from ....ir.operations import MeasuredFixUp, Operation
from ...tolerances import FUSED_ENTRY
from ..meaning import matrices_of
from .functions import TRUE, Function, Functions, UndecidedError

_CORRECTION = np.kron(np.diag([1, 1, 1, -1]), [[0, 1], [1, 0]])


class MeasuredAnd(NamedTuple):
    """It means something only where its first wire is the product of the others, which must be shown."""

    wires: Wires


class WrongMeasurementError(Exception):
    """A qubit that is measured as an AND holds something else, so the two outcomes differ."""


def check_and(functions: Functions, target: Function, first: Function, second: Function) -> None:
    difference = target ^ functions.product(first, second)
    if not functions.is_false(difference):
        raise UndecidedError if functions.is_false(difference ^ TRUE) else WrongMeasurementError


def _is_correction(fix_up: MeasuredFixUp, gate_set: GateSet) -> bool:
    if len(fix_up.wires) != 3 or (matrices := matrices_of(fix_up.body, gate_set)) is None:
        return False
    found = product(matrices, 3)
    return bool(np.abs(found - found[1, 0] * _CORRECTION).max() < FUSED_ENTRY)


def with_measured_ands(operations: Iterable[Operation], gate_set: GateSet) -> list[Operation | MeasuredAnd]:
    """Each stands for an H and the fix-up that follows it at once."""
    found: list[Operation | MeasuredAnd] = []
    for each in operations:
        follows_h = isinstance(each, MeasuredFixUp) and found[-1:] == [Gate("h", each.wires[:1])]
        if follows_h and isinstance(each, MeasuredFixUp) and _is_correction(each, gate_set):
            found[-1] = MeasuredAnd(each.wires)
        else:
            found.append(each)
    return found
