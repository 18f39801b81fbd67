"""All one-qubit Clifford+T unitaries of a T-count, by brute force."""

import math
from functools import cache

import numpy as np

from qiskit_quokka.algebra.quaternions import Quaternion
from qiskit_quokka.search.normal_form import CLIFFORDS


@cache
def _by_first_axis(t_count):
    if t_count == 0:
        return {None: np.array(CLIFFORDS)}
    found = {}
    for axis in range(3):
        rests = np.vstack([rest for first, rest in _by_first_axis(t_count - 1).items() if first != axis])
        found[axis] = np.column_stack(Quaternion.about(axis, math.pi / 4).times(Quaternion(*rests.T)))
    return found


def unitaries_with(t_count):
    """One quaternion in each row."""
    return np.vstack(list(_by_first_axis(t_count).values()))
