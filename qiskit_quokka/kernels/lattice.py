"""Searches among the one-qubit Clifford+T unitaries. The headers in native/kernels/src/lattice explain them.

A unitary's normal form is T(a₁)⋯T(aₜ)·C, where T(a) turns by π/4 about the axis a, and C is a Clifford. A circuit for
it is given by its frames: the Cliffords that are pending at the start, after each axis, and at the end.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..algebra.quaternions import Quaternion
from ..limits import Deadline
from .calling import Input, Outputs, call

BlochVector = tuple[float, float, float]

_BRIEF_WORK = 3e5
"""In small matrix products: milliseconds, for which Ctrl-C can wait."""


@dataclass(frozen=True, eq=False)
class FrameCosts:
    """What the gates cost that lead from one frame to another. A frame is a place in ``cliffords``."""

    cliffords: NDArray[np.float64]
    """The 24 quaternions, with the identity first."""
    crossings: NDArray[np.int32]
    """With one T gate: by frame, axis and next frame."""
    endings: NDArray[np.int32]
    """With none: by frame and last frame."""

    @property
    def for_kernel(self) -> tuple[Input, ...]:
        return self.cliffords, self.crossings.reshape(-1, len(self.cliffords)), self.endings


class NearUnitary(NamedTuple):
    axes: list[int]
    frames: list[int]
    """Of its cheapest circuit."""
    cost: int
    distance: float


class NearLevel(NamedTuple):
    t_count: int
    """Where the search ended."""
    is_settled: bool
    """Whether no cheaper circuit of this T-count was missed."""
    cheapest: NearUnitary | None
    nearest: NearUnitary | None


class StatePath(NamedTuple):
    """T(a₁)⋯T(aₜ) applied to ``start``, which lies along an axis."""

    axes: list[int]
    start: BlochVector


def cheapest_frames(costs: FrameCosts, *, axes: Sequence[int], clifford: int) -> list[int]:
    """The frames of a normal form's cheapest circuit. ``clifford`` is the place of C."""
    quaternion = costs.cliffords[clifford : clifford + 1]
    outputs = call("cheapest_frames", *costs.for_kernel, np.array(axes, np.int32), quaternion, is_brief=True)
    return outputs.integers(np.int32)


def _read_unitary(outputs: Outputs) -> NearUnitary:
    return NearUnitary(
        axes=outputs.integers(np.int32),
        frames=outputs.integers(np.int32),
        cost=outputs.integer(),
        distance=outputs.real(),
    )


def find_near_level(
    target: Quaternion,
    *,
    distance: float,
    t_counts: range,
    costs: FrameCosts,
    least_costs: NDArray[np.int32],
    work_per_level: float,
    max_unitaries: int,
    deadline: Deadline,
) -> NearLevel:
    """Goes up the T-counts until one has a unitary within the distance, or a limit ends the search.

    ``least_costs`` has, by T-count, a cost that no circuit goes below.
    """
    # The work that a T-count takes is at most about 2^t·δ^2.5 lattice reductions, of about 1000 products each.
    expected_work = min(work_per_level, 1e3 * 2.0**t_counts.stop * distance**2.5)
    outputs = call(
        "first_near_level",
        *costs.for_kernel,
        least_costs[: t_counts.stop],
        np.array([target], np.float64),
        float(distance),
        float(work_per_level),
        max_unitaries,
        t_counts.start,
        deadline=deadline,
        is_brief=expected_work < _BRIEF_WORK,
    )
    t_count, is_settled, is_found = outputs.integer(), outputs.flag(), outputs.flag()
    if not is_found:
        return NearLevel(t_count, is_settled, cheapest=None, nearest=None)
    return NearLevel(t_count, is_settled, cheapest=_read_unitary(outputs), nearest=_read_unitary(outputs))


def find_near_state(target: BlochVector, *, reach: float, max_prefix: int) -> StatePath | None:
    """The path of fewest T gates that ends within ``reach`` of the target, as a straight distance.

    None if it needs more than ``max_prefix`` T gates besides those in the kernel's table.
    """
    outputs = call("find_near_state", np.array([target], np.float64), float(reach), max_prefix, is_brief=True)
    if not outputs.flag():
        return None
    axes = outputs.integers(np.int32)
    x, y, z = outputs.array(np.float64).tolist()
    return StatePath(axes, start=(x, y, z))
