"""The simulations that judge wide circuits agree with Qiskit's operators, and catch a broken result."""

import math

import numpy as np
import pytest
import simulations
from helpers import random_word
from matrix_product_state import MatrixProductState, TooEntangledError
from overlaps import assert_within, merged_gates, simulated_overlap
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector, random_statevector

EPSILON = 1e-6


def test_a_matrix_product_state_agrees_with_a_state_vector():
    circuit, vectors = random_word(0, 7, 200), [random_statevector(2, seed).data for seed in range(7)]
    state, product = MatrixProductState(vectors, chain_length=4, cutoff=1e-24, largest_bond=8), np.ones(1)
    for matrix, qubits in merged_gates(circuit):
        state.apply(matrix, qubits)
    for vector in vectors:
        product = np.kron(vector, product)
    expected = np.vdot(product, Statevector(product).evolve(circuit).data)
    assert state.overlap_with_product(vectors) == pytest.approx(expected, abs=1e-12)


def test_too_much_entanglement_is_refused():
    state = MatrixProductState([[1, 0]] * 8, chain_length=8, cutoff=1e-24, largest_bond=2)
    with pytest.raises(TooEntangledError, match="the limit is 2"):
        for matrix, qubits in merged_gates(random_word(0, 8, 300)):
            state.apply(matrix, qubits)


@pytest.mark.parametrize("width", [4, 40])
@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        (lambda result: result.rzz(0.02, 1, 2), "the infidelity"),
        (lambda result: result.rx(0.02, -1), "the infidelity"),
        (lambda result: result.rz(2 * math.pi, 0), "the phase"),
    ],
    ids=["rotation", "ancilla", "phase"],
)
def test_a_broken_result_is_caught(width, damage, fault):
    given, result = simulations.ising(1, width, 1), QuantumCircuit(width + 1)
    result.compose(simulations.as_rz_and_cx(given), range(width), inplace=True)
    assert_within(simulated_overlap(given, result, EPSILON), 0)
    damage(result)
    with pytest.raises(AssertionError, match=fault):
        assert_within(simulated_overlap(given, result, EPSILON), EPSILON)
