import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import random_unitary

from qiskit_quokka import OutOfBudgetError, QuokkaResynthesis, synthesize


def rotations(count, distinct):
    circuit = QuantumCircuit(count)
    for qubit in range(count):
        circuit.rz(0.1 + qubit % distinct / 1000, qubit)
    return circuit


def test_a_few_distinct_rotations_are_finished_past_the_timeout():
    assert "rz" not in QuokkaResynthesis(epsilon=0.1, timeout=1e-9)(rotations(300, 5)).count_ops()


def test_hundreds_are_finished_too():
    assert "rz" not in QuokkaResynthesis(epsilon=0.1, timeout=1e-9)(rotations(300, 300)).count_ops()


def test_thousands_of_fine_ones_are_refused():
    with pytest.raises(OutOfBudgetError, match="raise timeout"):
        QuokkaResynthesis(epsilon=1e-12, timeout=1e-9)(rotations(1600, 1600))


def test_an_isometry_that_cannot_be_finished_is_not_begun():
    with pytest.raises(OutOfBudgetError):
        synthesize(random_unitary(64, seed=0).data[:, :32], epsilon=1e-3, timeout=0.1)
