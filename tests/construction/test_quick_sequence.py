"""The sequence past the lattice's budget."""

import math
import random

import pytest
from qiskit.quantum_info import random_unitary

from qiskit_quokka.algebra.quaternions import Quaternion
from qiskit_quokka.construction.rotations.one_qubit import quick_sequence
from qiskit_quokka.ir.circuit import Circuit
from qiskit_quokka.ir.gate_set import GateSet
from qiskit_quokka.kernels.packed import cost_of
from qiskit_quokka.search.normal_form import CLIFFORDS, normal_forms_for


def t_gates_of_checked_circuit(target, distance, names):
    gate_set = GateSet.of(names)
    sequence = quick_sequence(target, distance, normal_forms_for(gate_set))
    assert Quaternion.of(gate_set.matrix_of(sequence, 1)).distance_to(target) <= distance
    return cost_of(Circuit(sequence), gate_set).t_count


@pytest.mark.parametrize("names", [("h", "s", "sdg", "t", "tdg"), ("sx", "s", "t")])
@pytest.mark.parametrize("distance", [0.9, 1e-2, 1e-6, 1e-12])
def test_seven_t_gates_a_bit_and_three_for_one_rotation(distance, names):
    bits = math.log2(1 / distance)
    for seed in range(3):
        generic = Quaternion.of(random_unitary(2, seed=seed).data)
        assert t_gates_of_checked_circuit(generic, distance, names) <= 7 * bits + 20
        rotation = CLIFFORDS[7 * seed].times(Quaternion.about(seed, 0.3 + seed)).times(CLIFFORDS[5 + seed])
        assert t_gates_of_checked_circuit(rotation, distance, names) <= 3 * bits + 12


@pytest.mark.parametrize("offset", [0, 1.7, 1.9, 2.1, 9])
@pytest.mark.parametrize("turn", [0, math.pi / 4, 0.3])
def test_nearly_diagonal_targets(turn, offset):
    distance = 1e-7
    target = Quaternion.about(2, turn + offset * distance).times(Quaternion.about(0, offset * distance))
    assert t_gates_of_checked_circuit(target, distance, ("h", "s", "t")) <= 10 * math.log2(1 / distance)


@pytest.mark.parametrize("seed", range(20))
def test_one_rotation_between_short_sequences_takes_one_call(seed):
    generator, distance = random.Random(seed), 1e-12
    t_counts = generator.randint(0, 6), generator.randint(0, 6)

    def short_sequence(t_count):
        unitary = generator.choice(CLIFFORDS)
        for _ in range(t_count):
            unitary = unitary.times(Quaternion.about(2, math.pi / 4)).times(generator.choice(CLIFFORDS))
        return unitary

    target = short_sequence(t_counts[0]).times(Quaternion.about(2, 0.3 + seed)).times(short_sequence(t_counts[1]))
    assert t_gates_of_checked_circuit(target, distance, ("h", "s", "t")) <= 3 * math.log2(1 / distance) + 12 + sum(
        t_counts
    )
