"""Matrices on four to six qubits, through synthesize, the plugin and the pass."""

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator, random_clifford

from qiskit_quokka import QuokkaResynthesis, synthesize
from tests.helpers import (
    DEFAULT_GATES,
    assert_equal,
    full_adder,
    holding,
    infidelity,
    load_cases,
    matrix_of,
    pairs_of,
    random_t_word,
    t_count,
)

LINE = [(0, 1), (1, 2), (2, 3)]


def toffoli_beside_an_idle_qubit():
    circuit = QuantumCircuit(4, global_phase=0.3)
    circuit.ccx(3, 0, 2)
    return circuit


def rotation_of_a_parity(width):
    circuit = QuantumCircuit(width)
    for qubit in range(1, width):
        circuit.cx(qubit, 0)
    circuit.rz(0.9, 0)
    circuit.x(1)
    return circuit


def test_factors_are_solved_apart_and_alone_prove_nothing_about_the_whole():
    target = toffoli_beside_an_idle_qubit()
    result = synthesize(Operator(target).data, work=1e4)
    assert_equal(result.circuit, target)
    assert (result.method, result.depth, result.t_count, result.optimal) == ("factors", 8, 7, False)
    assert result.lower_bound < 8


def test_light_cones_prove_that_an_idle_qubit_saves_a_toffoli_no_layer():
    target = toffoli_beside_an_idle_qubit()
    result = synthesize(np.round(Operator(target).data, 8), work=3e7)  # too little for the solver's own proof
    assert infidelity(result.circuit, target) < 1e-20
    assert (result.method, result.depth, result.lower_bound, result.optimal) == ("factors", 8, 8, True)


def test_a_patient_search_goes_before_the_light_cones(monkeypatch):
    monkeypatch.delattr("qiskit_quokka.search.light_cones.light_cone_bound")
    case = next(case for case in load_cases("frontier") if case["name"] == "random_q5_d5_0")  # a tensor product
    result = synthesize(matrix_of(case["circuit"], case["qubits"]), case["gates"], timeout=None)
    assert (result.method, result.depth, result.optimal) == ("solver", case["depth"], True)


def test_factors_are_not_optimal_where_an_idle_qubit_saves_layers():
    # On a ring, the CX against the arrow is shorter by way of the qubit between.
    ring = [(0, 1), (1, 2), (2, 0)]
    target = QuantumCircuit(4)
    target.cx(0, 2)
    result = synthesize(Operator(target).data, gate_set=["cx", "sx", "s"], coupling_map=ring)
    assert_equal(result.circuit, target)
    assert (result.depth, result.optimal) == (4, True)
    assert (0, 1) in pairs_of(result.circuit)


def test_a_matrix_typed_to_eight_digits_is_exact():
    target = random_t_word(3, 4, 6)
    result = synthesize(np.round(Operator(target).data, 8), work=1e4)
    assert infidelity(result.circuit, target) < 1e-20
    assert result.t_count <= 6


@pytest.mark.parametrize("target", [toffoli_beside_an_idle_qubit(), full_adder()])
def test_the_coupling_map_is_kept(target):
    result = synthesize(Operator(target).data, coupling_map=LINE, work=1e4)
    assert_equal(result.circuit, target)
    assert pairs_of(result.circuit) <= set(LINE)


@pytest.mark.parametrize("width", [4, 6])
def test_an_inexact_diagonal_costs_only_its_rotations(width):
    target = rotation_of_a_parity(width)
    result = synthesize(Operator(target).data, epsilon=1e-4, work=1e3)
    assert infidelity(result.circuit, target) <= 1e-4
    assert result.t_count <= 30


def test_the_plugin_gives_a_clifford_no_t_gate():
    matrix = random_clifford(4, seed=5).to_matrix()
    compiled = transpile(holding(matrix), basis_gates=list(DEFAULT_GATES), unitary_synthesis_method="quokka")
    assert infidelity(compiled, matrix) < 1e-20
    assert t_count(compiled) == 0


@pytest.mark.parametrize("target", [full_adder(), toffoli_beside_an_idle_qubit()])
def test_the_pass_lowers_an_exact_matrix(target):
    circuit = holding(Operator(target).data, [4, 0, 3, 1], 5)
    lowered = QuokkaResynthesis()(circuit)
    assert_equal(lowered, circuit)
    assert set(lowered.count_ops()) <= set(DEFAULT_GATES)
    assert t_count(lowered) == 7


def test_the_pass_approximates_an_inexact_factor_alone():
    target = full_adder().tensor(QuantumCircuit(1))
    target.rx(0.4, 0)
    lowered = QuokkaResynthesis(epsilon=1e-4)(holding(Operator(target).data))
    assert infidelity(lowered, target) <= 1e-4
    assert set(lowered.count_ops()) <= set(DEFAULT_GATES)
    assert t_count(lowered) <= 37


def test_the_solver_reads_a_dense_matrix_on_six_qubits_and_rules_out_depths():
    target = random_t_word(102, 6, 12)
    result = synthesize(Operator(target).data)
    assert_equal(result.circuit, target)
    assert result.lower_bound >= 3
