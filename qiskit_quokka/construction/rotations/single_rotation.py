"""Finds the one rotation in a unitary that is otherwise a few Clifford+T gates.

Such a unitary carries one axis that a short sequence reaches to another. So it is diagonal between those two sequences.
"""

import math
from functools import cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...algebra.quaternions import IDENTITY, Quaternion
from .short_sequences import ShortSequence, short_sequences

_MOST_T_GATES = 6
"""On each side. That makes 381 axes, and every pair of them is tested."""
_CYCLE = Quaternion(0.5, 0.5, 0.5, 0.5)
_Z_TO_AXIS = (_CYCLE, _CYCLE.inverse(), IDENTITY)
_Z = Quaternion(0.0, 0.0, 0.0, 1.0)
_COSINE_SLACK = 1e-12  # far above rounding: a pair too many only costs a measurement


class Sides(NamedTuple):
    """Gates with one T gate each at most, in the order in which they act, around a nearly diagonal ``inner``."""

    before: list[Quaternion]
    inner: Quaternion
    after: list[Quaternion]


def product_of(gates: list[Quaternion]) -> Quaternion:
    """The first gate acts first."""
    return reduce(Quaternion.times, reversed(gates))


def _turned(vector: Quaternion, unitary: Quaternion) -> tuple[float, ...]:
    """A vector of the Bloch sphere is a quaternion with no real part."""
    return unitary.times(vector).times(unitary.inverse())[1:]


@cache
def _sequences_and_axes() -> tuple[list[ShortSequence], NDArray[np.float64]]:
    """Short sequences, and the axis to which each turns Z. A first T gate about that axis would not move it."""
    starts = [ShortSequence.of_clifford(clifford, barred_axis=axis) for axis, clifford in enumerate(_Z_TO_AXIS)]
    sequences = short_sequences(starts, _MOST_T_GATES)
    return sequences, np.array([_turned(_Z, sequence.unitary) for sequence in sequences])


def _tilt(unitary: Quaternion) -> float:
    """The distance to the nearest diagonal or antidiagonal unitary."""
    return min(math.hypot(unitary.w, unitary.z), math.hypot(unitary.x, unitary.y))


def sides_of_one_rotation(target: Quaternion, distance: float) -> Sides | None:
    """Those with the fewest T gates that leave a diagonal or antidiagonal unitary within ``distance``, if any do."""
    sequences, axes = _sequences_and_axes()
    turn = np.array([_turned(Quaternion.about(axis, math.pi), target) for axis in range(3)])
    # A cosine is too coarse to decide at a fine distance, so it only picks the pairs to measure.
    pairs = np.argwhere(np.abs(axes @ turn @ axes.T) > 1 - 2 * distance**2 - _COSINE_SLACK).tolist()
    for first, second in sorted(pairs, key=lambda pair: sequences[pair[0]].t_count + sequences[pair[1]].t_count):
        undone, after = list(sequences[first].gates), list(sequences[second].gates)
        inner = product_of(after).inverse().times(target).times(product_of(undone))
        if _tilt(inner) < distance:
            return Sides([gate.inverse() for gate in reversed(undone)], inner, after)
    return None
