"""Looks for basis states that refute a Clifford+T miter. On a single input, far more of the path sum is Clifford."""

import random
from collections.abc import Sequence

from ..limits import Deadline
from .path_sum import PathSum
from .reduction import reduce
from .residual_sum import enumerated_bounds, enumerated_eighths
from .rotation import Rotation


def is_refuted_by_basis_states(
    rotations: Sequence[Rotation], width: int, clean: frozenset[int], deadline: Deadline
) -> bool:
    """True if one does not return to itself, or two return with different phases."""
    phases = set()
    for state in (2**width - 1, 0, random.Random(0).getrandbits(width)):
        path_sum = PathSum.of(
            rotations, width, {qubit: 0 if qubit in clean else state >> qubit & 1 for qubit in range(width)}
        )
        reduce(path_sum, deadline)
        if bounds := enumerated_bounds(path_sum):
            if bounds.lower:
                return True
            phases.add(enumerated_eighths(path_sum))
    return len(phases) > 1
