import math
import random
from functools import reduce

import numpy as np
import pytest
from branch_helpers import assert_right_on_every_branch, branches
from helpers import random_word
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis
from qiskit_quokka.algebra.quaternions import Quaternion
from qiskit_quokka.construction.rotations.axial import as_axial
from qiskit_quokka.construction.rotations.fallback import attempt_rotation

ROTATIONS = ("h", "t", "cx", "cz", "rz", "ry", "u", "cp", "rxx")


def run(circuit, epsilon, **options):
    options = {"ancillas": 1, "objective": "t_count", "feed_forward": True, "effort": 0} | options
    manager = PassManager([QuokkaResynthesis(epsilon=epsilon, **options)])
    return manager.run(circuit), manager.property_set["quokka"]


def rotations(angles, name="rz"):
    circuit = QuantumCircuit(len(angles))
    for qubit, angle in enumerate(angles):
        getattr(circuit, name)(angle, qubit)
    return circuit


def outcomes(result, given):
    """The probability and the infidelity of each branch, from a state that is entangled with a copy of the qubits."""
    size, wider = 2**given.num_qubits, QuantumCircuit(result.num_qubits + given.num_qubits, result.num_clbits)
    wider.compose(result, range(result.num_qubits), inplace=True)

    def state(matrix):
        amplitudes = np.zeros((size, 2**result.num_qubits // size, size), complex)
        amplitudes[:, 0] = matrix / math.sqrt(size)
        return amplitudes.reshape([2] * wider.num_qubits)

    wanted = state(Operator(given).reverse_qargs().data)
    return [
        (probability, np.linalg.norm(end - np.vdot(wanted, end) * wanted) ** 2)
        for probability, end, _ in branches(wider, state(np.eye(size)))
    ]


@pytest.mark.parametrize("name", ["rx", "ry", "rz"])
@pytest.mark.parametrize("epsilon", [1e-4, 1e-12, 1e-21])
def test_the_bound_holds_for_both_outcomes(name, epsilon):
    circuit = rotations([-2.3], name)
    result, report = run(circuit, epsilon)
    (rare, first), (_, second) = sorted(outcomes(result, circuit))
    assert max(first, second) <= report["infidelity_bound"] <= epsilon
    assert rare < 0.25


def test_a_rotation_takes_about_one_t_gate_a_bit():
    generator = random.Random(0)
    reports = [run(rotations([generator.uniform(-3, 3)]), 1e-12)[1] for _ in range(20)]
    assert np.mean([report["t_count_expected"] for report in reports]) < 26


@pytest.mark.parametrize("angle", [3e-6, -1e-4, math.pi / 4 + 1e-5, math.pi / 8, 2 * math.atan(0.5)])
def test_angles_near_special_ones(angle):
    circuit = rotations([angle])
    result, report = run(circuit, 1e-12)
    assert max(infidelity for _, infidelity in outcomes(result, circuit)) <= report["infidelity_bound"] <= 1e-12


def test_a_multiple_of_an_eighth_turn_gets_no_attempt():
    assert attempt_rotation(3 * math.pi / 4 + 1e-7, 1e-6) is None


def test_the_finest_distances_take_a_sequence():
    assert "measure" not in run(rotations([0.7]), 1e-24)[0].count_ops()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "options", [{}, {"ancillas": 3, "objective": "depth", "effort": 1}, {"gate_set": ["sx", "t", "tdg", "ecr"]}]
)
def test_fallbacks_beside_residual_rotations(seed, options):
    circuit = random_word(seed, 3, 16, ROTATIONS)
    result, report = run(circuit, 1e-7, **options)
    assert report["infidelity_bound"] <= 1e-7
    assert_right_on_every_branch(circuit, result, epsilon=report["infidelity_bound"], most=16)


def test_rotations_run_side_by_side_and_do_not_queue_for_depth():
    circuit = rotations([0.3, 0.5, 0.9, 1.1, 1.3, 1.9])
    assert run(circuit, 1e-8, ancillas=6, objective="depth")[1]["ancillas_used"] == 6
    assert run(circuit, 1e-8, objective="depth")[0].count_ops()["measure"] == 1
    assert run(circuit, 1e-8)[0].count_ops()["measure"] == 6


@pytest.mark.parametrize("seed", range(20))
def test_a_rotation_is_found_between_two_t_gates(seed):
    generator = np.random.default_rng(seed)

    def side():
        cliffords = [Quaternion.about(int(generator.integers(3)), np.pi / 2) for _ in range(4)]
        return reduce(Quaternion.times, [*cliffords[:2], Quaternion.about(2, np.pi / 4), *cliffords[2:]])

    unitary = side().times(Quaternion.about(2, generator.uniform(-3, 3))).times(side())
    before, angle, after = as_axial(unitary)
    assert after.unitary.times(Quaternion.about(2, angle)).times(before.unitary).distance_to(unitary) < 1e-12
    assert as_axial(unitary.times(Quaternion.about(0, 0.3)).times(Quaternion.about(1, 0.4))) is None
