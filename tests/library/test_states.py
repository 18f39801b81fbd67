"""States through the pass."""

import math

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import Isometry, StatePreparation
from qiskit.quantum_info import Statevector, random_clifford, random_statevector
from qiskit.transpiler import CouplingMap

from qiskit_quokka import QuokkaResynthesis, generate_quokka_pass_manager

CORE = {"h", "s", "sdg", "t", "tdg", "cx", "reset"}


def t_count(circuit):
    return circuit.count_ops().get("t", 0) + circuit.count_ops().get("tdg", 0)


def with_terms(width, terms):
    state = np.zeros(2**width, complex)
    state[list(terms)] = list(terms.values())
    return state / np.linalg.norm(state)


def initialized(state, **options):
    """Checks the result, with its phase, against the bound that the pass states."""
    circuit = QuantumCircuit(len(state).bit_length() - 1)
    circuit.initialize(state)
    compiler = QuokkaResynthesis(effort=1, **options)
    result = compiler(circuit)
    assert set(result.count_ops()) <= CORE
    bound = compiler.property_set["quokka"]["infidelity_bound"]
    assert bound <= options.get("epsilon", 1e-12)
    assert np.linalg.norm(Statevector(result).data - state) <= 1.01 * math.sqrt(bound) + 1e-12
    return result


@pytest.mark.parametrize("epsilon", [0, 1e-4])
def test_stabiliser_states_take_no_t_gate(epsilon):
    assert t_count(initialized(with_terms(6, {0: 1j, 63: 1j}), epsilon=epsilon)) == 0
    assert t_count(initialized(Statevector(random_clifford(10, 0).to_circuit()).data, epsilon=epsilon)) == 0


def test_on_a_coupling_map():
    assert t_count(initialized(with_terms(4, {0: 1, 15: -1}), coupling_map=CouplingMap.from_line(4))) == 0
    initialized(with_terms(3, {0: 0.6, 7: 0.8}), coupling_map=CouplingMap.from_line(3), epsilon=1e-4)


def test_an_exact_state_stays_exact():
    assert 0 < t_count(initialized(with_terms(8, {0: 1, 0b11: 1, 0b11100: 1, 0b11111111: 1}))) <= 7


@pytest.mark.parametrize("epsilon", [1e-2, 1e-6, 1e-14])
@pytest.mark.parametrize("width", [1, 2, 3])
def test_a_generic_state_takes_no_more_than_its_definition(width, epsilon):
    state = random_statevector(2**width, seed=width).data
    circuit = QuantumCircuit(width)
    circuit.prepare_state(state)
    whole = QuokkaResynthesis(effort=1, epsilon=epsilon)(circuit)
    assert t_count(initialized(state, epsilon=epsilon)) <= t_count(whole)


def test_a_rotation_from_zero_has_two_angles_to_pay_for():
    state = random_statevector(2, seed=0).data
    assert t_count(initialized(state, epsilon=2.0**-36)) <= 2 * 18 + 3


def test_sparse_states():
    assert t_count(initialized(with_terms(8, {2**qubit: 1 for qubit in range(8)}), epsilon=1e-4)) < 400
    rng = np.random.default_rng(0)
    initialized(with_terms(8, {index: rng.normal() for index in rng.choice(256, 24, replace=False)}), epsilon=1e-4)


@pytest.mark.parametrize("given", ["+r1", 5])
def test_labels_and_integers(given):
    circuit = QuantumCircuit(3)
    circuit.initialize(given)
    result = QuokkaResynthesis()(circuit)
    assert t_count(result) == 0
    assert Statevector(result) == Statevector(circuit)


@pytest.mark.parametrize("kind", [StatePreparation, lambda state: Isometry(state, 0, 0)])
def test_clean_qubits_need_only_the_state(kind):
    circuit = QuantumCircuit(5)
    circuit.append(kind(with_terms(4, {1: 1, 14: 1j})), [3, 0, 4, 1])
    result = QuokkaResynthesis(clean=[0, 1, 3, 4])(circuit)
    assert set(result.count_ops()) <= CORE - {"t", "tdg"}
    assert Statevector(result) == Statevector(circuit)


@pytest.mark.parametrize(("clean", "inverse"), [([], False), ([0], False), ([0, 1], True)])
def test_other_inputs_get_the_definition(clean, inverse):
    circuit = QuantumCircuit(2)
    circuit.h([0, 1])
    for qubit in clean:
        circuit.h(qubit)
        circuit.reset(qubit)
    circuit.append(StatePreparation(with_terms(2, {0: 0.6, 3: 0.8j}), inverse=inverse), [0, 1])
    result = QuokkaResynthesis(epsilon=1e-8)(circuit)
    assert np.allclose(Statevector(result).data, Statevector(circuit).data, atol=2e-4)


def test_the_preset():
    circuit = QuantumCircuit(6)
    circuit.initialize(with_terms(6, {0: 1, 63: 1}))
    result = generate_quokka_pass_manager().run(circuit)
    assert t_count(result) == 0
    assert Statevector(result).equiv(Statevector(circuit))


@pytest.mark.parametrize("level", [0, 1])
def test_the_stages(level):
    """At the higher levels, Qiskit's init stage opens the state first."""
    circuit = QuantumCircuit(6)
    circuit.prepare_state(with_terms(6, {0: 1, 63: 1}))
    stages = {"translation_method": "quokka", "optimization_method": "quokka"}
    result = transpile(circuit, basis_gates=sorted(CORE), optimization_level=level, **stages)
    assert t_count(result) == 0
    assert Statevector(result).equiv(Statevector(circuit))
