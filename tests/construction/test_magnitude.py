"""Matches up to Z rotations, against all short normal forms and against their own promises."""

import math
import random

import numpy as np
import pytest
from normal_forms import unitaries_with

from qiskit_quokka.algebra.quaternions import Quaternion
from qiskit_quokka.construction.rotations.magnitude import match_up_to_z
from qiskit_quokka.ir.circuit import Circuit
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.kernels.packed import cost_of
from qiskit_quokka.search.lattice import exact_sequence
from qiskit_quokka.search.normal_form import CLIFFORDS, core_normal_forms


def between_z(after, unitary, before):
    return Quaternion.about(2, after).times(unitary).times(Quaternion.about(2, before))


@pytest.mark.parametrize("distance", [0.3, 1e-2, 1e-5, 1e-9, 1e-13])
@pytest.mark.parametrize("tilt", [0, 1.234, math.pi / 2, math.pi])
def test_a_match_is_near_and_has_the_t_gates_that_it_says(distance, tilt):
    generator = random.Random(0)
    for offset in (0, 1, 2.5, 7, 100):
        middle = Quaternion.about(0, tilt + offset * distance)
        target = between_z(generator.uniform(0, 7), middle, generator.uniform(0, 7))
        match = match_up_to_z(target, distance)
        assert between_z(match.after, match.unitary, match.before).distance_to(target) == match.distance <= distance
        assert match.t_count <= 2 * math.log2(1 / distance) + 8
        unitary = generator.choice(CLIFFORDS).times(match.unitary).times(generator.choice(CLIFFORDS))
        sequence = exact_sequence(unitary, core_normal_forms())
        assert cost_of(Circuit(sequence), CORE).t_count == match.t_count
        assert Quaternion.of(CORE.matrix_of(sequence, 1)).distance_to(unitary) < 1e-14


@pytest.mark.parametrize("distance", [0.1, 0.02, 0.005])
def test_no_match_has_fewer_t_gates(distance):
    generator = random.Random(1)
    levels = [unitaries_with(t_count) for t_count in range(11)]
    polars = [np.arctan2(np.hypot(each[:, 1], each[:, 2]), np.hypot(each[:, 0], each[:, 3])) for each in levels]
    for _ in range(60):
        polar = generator.uniform(0, math.pi / 2)
        near = (t for t, angles in enumerate(polars) if np.sin(np.abs(angles - polar).min()) <= distance)
        assert min(match_up_to_z(Quaternion.about(1, 2 * polar), distance).t_count, 11) == next(near, 11)
