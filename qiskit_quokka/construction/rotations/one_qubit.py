"""A sequence near any one-qubit unitary, in polynomial time, for where the lattice search would take too long.

With L = log₂(1/δ), a match up to Z rotations takes about L T gates, and Qiskit's gridsynth 3L for each of the two
rotations. A target that is one rotation between short sequences takes 3L and those sequences.
"""

import math
from itertools import count

from qiskit.synthesis import gridsynth_rz

from ...algebra.quaternions import Quaternion
from ...algebra.tolerances import PRODUCT_DISTANCE
from ...ir.circuit import Gate
from ...search.lattice import exact_sequence
from ...search.normal_form import NormalForms, shortest_sequence
from .magnitude import match_up_to_z
from .single_rotation import Sides, product_of, sides_of_one_rotation

_T = Quaternion.about(2, math.pi / 4)
_GRIDSYNTH_GATES = {
    "h": Quaternion(0.0, math.sqrt(0.5), 0.0, math.sqrt(0.5)),
    "t": _T,
    "tdg": _T.inverse(),
    "s": Quaternion.about(2, math.pi / 2),
    "sdg": Quaternion.about(2, -math.pi / 2),
    "x": Quaternion.about(0, math.pi),
    "y": Quaternion.about(1, math.pi),
    "z": Quaternion.about(2, math.pi),
}
_MATCH_SHARE = 0.3
"""Of the distance, for the match. A bit costs it one T gate and the two rotations six, so it gets the lesser part."""
_SINGLE_ROTATION_SHARE = 0.9
"""Of the distance, for the tilt of a target that is taken as one rotation. The rest is left for gridsynth."""
_SHRINK = 0.6
"""The rotations' distance falls by this factor after a miss, which costs each about two T gates."""


def _z_rotation(angle: float, distance: float) -> list[Quaternion]:
    eighths = round(angle / (math.pi / 4))
    if abs(angle - eighths * math.pi / 4) <= 2 * distance:
        return [_T] * (eighths % 8)
    # Its error is in the angle, which is twice the distance.
    return [_GRIDSYNTH_GATES[gate.name] for gate in gridsynth_rz(angle, 2 * distance).data]


def quick_sequence(target: Quaternion, distance: float, normal_forms: NormalForms) -> list[Gate]:
    """Within ``distance``, the root of the infidelity, which is at least 1e-13."""
    distance = min(distance, 0.25) - PRODUCT_DISTANCE
    if sides := sides_of_one_rotation(target, _SINGLE_ROTATION_SHARE * distance):
        match = match_up_to_z(sides.inner, distance)
    else:
        sides, match = Sides([], target, []), match_up_to_z(target, _MATCH_SHARE * distance)
    middle = [normal_forms.gates[gate.key] for gate in exact_sequence(match.unitary, normal_forms, match.t_count)]
    # The errors seldom line up, so a loose distance is tried first, and the result measured.
    for attempt in count():
        each = distance * _SHRINK**attempt
        gates = [
            *sides.before,
            *_z_rotation(match.before, each),
            *middle,
            *_z_rotation(match.after, each),
            *sides.after,
        ]
        if product_of(gates).distance_to(target) <= distance:
            return shortest_sequence(gates, normal_forms)
    raise AssertionError
