"""A word near any one-qubit unitary, from Qiskit's gridsynth. It is quick at any tolerance, and far from shallowest."""

import math

import numpy as np
from qiskit.synthesis import OneQubitEulerDecomposer, gridsynth_rz

from ..model.core import CORE, GATES_FOR
from ..model.linalg import Matrix, compare
from ..model.words import Step, Word

_SPELLINGS = {"x": ("h", "s", "s", "h"), "z": ("s", "s"), "y": ("s", "s", "h", "s", "s", "h")}


def _rotation(angle: float, distance: float) -> list[str]:
    eighths = round(angle / (math.pi / 4))
    if abs(angle - eighths * math.pi / 4) < distance:
        return list(GATES_FOR[eighths % 8])
    gates = gridsynth_rz(angle, distance).data
    return [key for gate in gates for key in _SPELLINGS.get(gate.name, (gate.name,))]


def gridsynth_word(matrix: Matrix, tolerance: float) -> Word:
    """Over the core gates."""
    middle, last, first = OneQubitEulerDecomposer("ZXZ").angles(matrix)
    # The errors seldom line up, so a loose distance is tried first, and the result measured.
    distance = min(0.5, 3 * math.sqrt(tolerance))
    while True:
        if min(middle, math.pi - middle) < distance / 4:
            is_flip = middle > 1
            turn = float(np.angle(matrix[int(not is_flip), 1] / matrix[int(is_flip), 0]))
            keys = _rotation(turn, distance) + list(_SPELLINGS["x"] * is_flip)
        else:
            keys = [*_rotation(first, distance), "h", *_rotation(middle, distance), "h", *_rotation(last, distance)]
        steps = [Step(key, (0,)) for key in keys]
        infidelity, phase = compare(matrix, CORE.matrix_of(steps, 1))
        if infidelity <= tolerance:
            return Word(steps, phase)
        distance *= 0.8
