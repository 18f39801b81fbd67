import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, random_clifford, random_unitary

from qiskit_quokka.algebra.linalg import product
from qiskit_quokka.algebra.ring import as_clifford_t
from qiskit_quokka.algebra.tolerances import EXACT_INFIDELITY
from qiskit_quokka.construction.factors import tensor_factors
from qiskit_quokka.construction.wide_exact import wide_gates
from qiskit_quokka.frontend.gate_sets import circuit_of
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.limits import NO_DEADLINE, Deadline
from tests.helpers import full_adder, infidelity, random_layers, random_phase_polynomial, random_t_word, t_count


def t_gates_for(target):
    gates = wide_gates(as_clifford_t(Operator(target).data), NO_DEADLINE)
    circuit = circuit_of(CORE, gates, target.num_qubits, 0.0)
    assert infidelity(target, circuit) < 1e-20
    return t_count(circuit)


@pytest.mark.parametrize("width", [4, 5, 6])
def test_a_clifford_gets_no_t_gate(width):
    assert t_gates_for(random_clifford(width, seed=width).to_circuit()) == 0


@pytest.mark.parametrize(("width", "seed"), [*((4, seed) for seed in range(8)), (5, 0), (6, 0)])
def test_a_dozen_t_gates_come_back_as_no_more(width, seed):
    assert t_gates_for(random_t_word(seed, width, 12)) <= 12


@pytest.mark.parametrize("width", [4, 5, 6])
@pytest.mark.parametrize("make", [random_phase_polynomial, lambda seed, width: random_layers(seed, width, 7)])
def test_other_circuits_get_no_more_t_gates(make, width):
    target = make(1, width)
    assert t_gates_for(target) <= t_count(target)


def test_a_full_adder_takes_the_t_gates_of_one_toffoli():
    assert t_gates_for(full_adder()) == 7


def test_a_toffoli_between_rotations_is_left_for_the_phase_polynomial():
    target = random_t_word(1, 4, 3)
    target.ccx(0, 1, 2)
    target.compose(random_t_word(2, 4, 3), inplace=True)
    assert t_gates_for(target) <= 13


def test_peeling_ends_at_the_deadline():
    assert wide_gates(as_clifford_t(Operator(random_t_word(0, 4, 12)).data), Deadline.after(0)) is None


def test_factors_are_found_on_any_qubits_with_the_phase():
    groups = [(4,), (1, 3), (5, 0, 2)]
    matrix = product([(random_unitary(2 ** len(group), seed=7).data, group) for group in groups], 6)
    factors = tensor_factors(matrix, EXACT_INFIDELITY)
    assert [factor.qubits for factor in factors] == [(4,), (1, 3), (0, 2, 5)]
    np.testing.assert_allclose(product(factors, 6), matrix, atol=1e-12)


def test_a_slight_entanglement_is_not_split():
    circuit = QuantumCircuit(2)
    circuit.rzz(1e-4, 0, 1)
    assert len(tensor_factors(Operator(circuit).data, EXACT_INFIDELITY)) == 1
