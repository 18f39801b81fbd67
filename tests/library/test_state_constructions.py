import math

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import PhaseGate
from qiskit.quantum_info import Statevector, random_clifford, random_statevector

from qiskit_quokka.ir.circuit import Circuit, Gate
from qiskit_quokka.ir.gates import standard_gates
from qiskit_quokka.ir.operations import Call, Deviation, MatrixGate, PauliRotation
from qiskit_quokka.library.state_circuits import generic_price, is_exact, price_of
from qiskit_quokka.library.states import StatePreparer


def prepared(state, tolerance=1e-12, may_approximate=True):
    """Checks the circuit against Qiskit's simulation, with its phase and within the deviation that it states."""
    state = np.asarray(state, dtype=complex) / np.linalg.norm(state)
    found = StatePreparer(tolerance, may_approximate, define=lambda _: Circuit([])).circuit_for(state)
    circuit, lost = QuantumCircuit(len(state).bit_length() - 1, global_phase=found.phase), 0.0
    for each in found.operations:
        if isinstance(each, Deviation):
            lost += each.angle
        elif isinstance(each, PauliRotation):
            circuit.append(PhaseGate(each.angle), each.wires)
        else:
            circuit.append(standard_gates()[each.key] if isinstance(each, Gate) else each.source, each.wires)
    assert np.linalg.norm(Statevector(circuit).data - state) <= lost + 1e-12
    return found


def count_of(circuit, kind):
    return sum(isinstance(each, kind) for each in circuit.operations)


def scattered(seed, width, terms):
    rng, state = np.random.default_rng(seed), np.zeros(2**width, complex)
    state[rng.choice(2**width, terms, replace=False)] = rng.normal(size=terms) + 1j * rng.normal(size=terms)
    return state


@pytest.mark.parametrize("width", [1, 2, 3, 4, 5, 7, 12])
@pytest.mark.parametrize("seed", range(3))
def test_a_stabiliser_state_takes_cliffords_alone(width, seed):
    state = Statevector(random_clifford(width, seed).to_circuit()).data * np.exp(0.3j)
    assert price_of(prepared(state, may_approximate=False)) == 0


def test_factors_are_found_on_qubits_that_interleave():
    circuit = QuantumCircuit(8)
    for seed, qubits in enumerate([(0, 5), (6, 1, 3), (2,), (7, 4)]):
        circuit.prepare_state(random_statevector(2 ** len(qubits), seed), qubits)
    found = prepared(Statevector(circuit).data, tolerance=1e-10)
    assert {each.wires for each in found.operations if each.wires} == {(0, 5), (1, 3, 6), (2,), (4, 7)}


@pytest.mark.parametrize("seed", range(4))
def test_an_exact_state_keeps_to_its_t_gates(seed):
    circuit = QuantumCircuit(3)
    for layer in range(4):
        circuit.compose(random_clifford(3, 10 * seed + layer).to_circuit(), inplace=True)
        circuit.t(0)
    found = prepared(Statevector(circuit).data, may_approximate=False)
    assert is_exact(found)
    assert price_of(found) <= 4


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("angle", [math.pi / 4, 0.3])
def test_cliffords_do_not_hide_a_wide_state_of_few_rotations(seed, angle):
    circuit = QuantumCircuit(10)
    for layer in range(3):
        circuit.compose(random_clifford(10, 10 * seed + layer).to_circuit(), inplace=True)
        circuit.p(angle if layer == 1 else math.pi / 4, 0)
    found = prepared(Statevector(circuit).data)
    assert price_of(found) <= (3 if angle == math.pi / 4 else generic_price(3))


def test_a_wide_hypergraph_state_is_exact():
    circuit = QuantumCircuit(9)
    circuit.h(range(9))
    circuit.cz(range(8), range(1, 9))
    circuit.ccz(0, 4, 8)
    circuit.cs(2, 6)
    circuit.mcp(math.pi, [1, 2, 3], 7)
    assert is_exact(prepared(Statevector(circuit).data, may_approximate=False))


def test_a_graph_state_with_one_angle_takes_one_rotation():
    circuit = QuantumCircuit(7)
    circuit.h(range(7))
    circuit.cz(range(6), range(1, 7))
    circuit.p(0.3, 2)
    assert count_of(prepared(Statevector(circuit).data), PauliRotation | MatrixGate | Call) == 1


@pytest.mark.parametrize(("width", "terms"), [(9, 2), (9, 3), (8, 7), (8, 12), (10, 30)])
@pytest.mark.parametrize("seed", range(3))
def test_a_sparse_state_takes_two_unitaries_for_each_term(width, terms, seed):
    found = prepared(scattered(seed, width, terms))
    assert (
        count_of(found, MatrixGate)
        + sum(2 ** len(each.wires) - 1 for each in found.operations if isinstance(each, Call))
        <= 2 * terms + 1
    )


@pytest.mark.parametrize("noise", [[0, 3e-9, 0, 0], [3e-9, 0, 0, 0], [3e-9j, 0, 0, 0]])
@pytest.mark.parametrize("state", [[1, 0, 0, 1], [1, 1, 1, 1], [1, 1, 1, -1]])
def test_what_the_tolerance_lets_pass_is_counted(state, noise):
    found = prepared(np.add(state, noise), tolerance=1e-8)
    assert is_exact(found)
    assert found.holds(Deviation)


def test_an_inexact_state_has_no_construction_without_a_budget():
    preparer = StatePreparer(1e-12, may_approximate=False, define=lambda _: Circuit([]))
    assert preparer.circuit_for(np.array([0.6, 0, 0, 0.8j])) is None
