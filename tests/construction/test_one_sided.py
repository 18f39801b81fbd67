import math

import pytest
from qiskit.quantum_info import random_unitary

from qiskit_quokka.algebra.quaternions import Quaternion
from qiskit_quokka.construction.rotations.one_sided import match_up_to_z_before
from qiskit_quokka.search.normal_form import CLIFFORDS

TURNS = [Quaternion.about(axis, math.pi / 4) for axis in range(3)]


@pytest.mark.parametrize("distance", [0.3, 1e-3, 1e-6])
@pytest.mark.parametrize("seed", range(4))
def test_a_match_is_within_the_distance(seed, distance):
    target = Quaternion.of(random_unitary(2, seed=seed).data) if seed else Quaternion.about(0, 3 * distance)
    match = match_up_to_z_before(target, distance)
    assert match.unitary.times(Quaternion.about(2, match.before)).distance_to(target) <= distance
    assert match.t_count <= 2 * math.log2(1 / distance) + 3


@pytest.mark.parametrize("seed", range(4))
def test_no_unitary_with_fewer_t_gates_matches(seed):
    target = Quaternion.of(random_unitary(2, seed=seed).data)
    level = [(clifford, -1) for clifford in CLIFFORDS]
    for _ in range(match_up_to_z_before(target, 0.02).t_count):
        assert all(math.hypot(*each.inverse().times(target)[1:3]) > 0.02 for each, _ in level)
        level = [(TURNS[axis].times(each), axis) for each, last in level for axis in range(3) if axis != last]
    assert any(math.hypot(*each.inverse().times(target)[1:3]) <= 0.02 for each, _ in level)
