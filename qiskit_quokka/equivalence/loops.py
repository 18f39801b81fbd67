"""What the turns of a loop make of its body, and of an error in its body."""

import math
import random
from collections.abc import Sequence

import numpy as np

from ..algebra.linalg import Placed, product
from ..algebra.unitaries import MAX_MATRIX_QUBITS
from .decomposition import rotations_of
from .tolerances import RESOLVED_INFIDELITY

MAX_UNROLLED_EVENTS = 50_000

_MAX_MULTIPLIED_GATES = 1e9
"""Each is rounded by about 1e-16, so the power is within an infidelity of 1e-14."""
_MAX_COUNTER_VALUES = 1000
_LEAST_COUNTER_VALUES = 4


def power_of(gates: list[Placed], turns: int, outer_turns: float) -> Placed | None:
    """The repeated gates as one matrix. None if it is too wide, or if rounding would add up over all the turns."""
    qubits = tuple(sorted({qubit for _, on in gates for qubit in on}))
    if not 0 < len(qubits) <= MAX_MATRIX_QUBITS or len(gates) * turns * outer_turns > _MAX_MULTIPLIED_GATES:
        return None
    body = product([(matrix, [qubits.index(qubit) for qubit in on]) for matrix, on in gates], len(qubits))
    left, _, right = np.linalg.svd(np.linalg.matrix_power(body, turns))
    return left @ right, qubits  # the nearest unitary


def compared_values(values: Sequence[int], turns: int, outer_turns: float) -> list[int]:
    """All the values of a counter, or where there are too many, the first, the last and some between."""
    most = max(_LEAST_COUNTER_VALUES, int(_MAX_COUNTER_VALUES / (1 if math.isinf(outer_turns) else outer_turns)))
    if turns <= most:
        return list(values)
    generator = random.Random(0)
    return [values[0], *(values[generator.randrange(turns)] for _ in range(most - 2)), values[-1]]


def share_of_one_turn(infidelity: float, turns: float) -> float:
    """Angles, arcsin √infidelity, add up."""
    return infidelity if turns == 1 else math.sin(math.asin(math.sqrt(infidelity)) / turns) ** 2


def after_turns(infidelity: float, turns: float) -> float:
    """The most that the infidelity of one turn can grow to."""
    if turns == 1:
        return infidelity
    if infidelity <= RESOLVED_INFIDELITY:
        return 0.0
    return math.sin(min(math.pi / 2, turns * math.asin(math.sqrt(infidelity)))) ** 2


def has_no_rounding(gates: list[Placed]) -> bool:
    """Whether they are Clifford+T gates, of which none is a tiny rotation that passes for the identity."""
    for matrix, _ in gates:
        rotations = rotations_of(matrix)
        if rotations is None or any(each.eighths % 1 for each in rotations):
            return False
        if not rotations and not np.array_equal(matrix, matrix[0, 0] * np.eye(len(matrix))):
            return False
    return True
