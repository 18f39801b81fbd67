"""The paper's lemma: a count is an amplitude, or the coefficient of a Pauli string."""

import numpy as np
import outside_counter
import pytest
from helpers import holding, random_word, solver_value
from qiskit.quantum_info import Operator, Pauli, random_statevector, random_unitary

from qiskit_quokka.encoding.basis import Basis
from qiskit_quokka.encoding.formula import Formula
from qiskit_quokka.encoding.gates import add_gates, add_state
from qiskit_quokka.frontend.given import GivenUnitary

MIXED = ("h", "t", "sdg", "y", "cx", "rz", "u", "cp", "ccx", "iswap", "rxx")


def counts(basis, state, circuit, index):
    formula = Formula()
    end = add_gates(formula, basis, GivenUnitary(circuit).gates, add_state(formula, basis, state.data))
    for bit, variable in enumerate(end):
        formula.add([variable if index >> bit & 1 else -variable])
    return [solver_value(formula.to_dimacs()), outside_counter.count(formula.to_dimacs())]


def example(seed):
    width = 1 + seed % 3
    circuit = random_word(seed, width, 5, MIXED) if seed < 6 else holding(random_unitary(2**width, seed=seed))
    circuit.global_phase = 0.3
    return random_statevector(2**width, seed=seed), circuit


@pytest.mark.parametrize("seed", range(9))
def test_a_count_is_an_amplitude(seed):
    state, circuit = example(seed)
    for index, amplitude in enumerate(Operator(circuit).data @ state.data):
        assert counts(Basis.COMPUTATIONAL, state, circuit, index) == pytest.approx([amplitude] * 2, abs=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_a_count_is_a_pauli_coefficient(seed):
    state, circuit = example(seed)
    width = circuit.num_qubits
    for index in np.random.default_rng(seed).choice(4**width, 4, replace=False).tolist():
        string = Pauli("".join("IXZY"[index >> 2 * qubit & 3] for qubit in reversed(range(width))))
        expected = state.evolve(circuit).expectation_value(string) / 2**width
        assert counts(Basis.PAULI, state, circuit, index) == pytest.approx([expected] * 2, abs=1e-5)
