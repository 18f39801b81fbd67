"""Targets past the optimal search. A small work limit stands in for a target that is too deep."""

import pytest
from helpers import DEFAULT_GATES, assert_equal, infidelity, matrix_of, pairs_of, random_layers, t_count
from qiskit.circuit.library import RZGate
from qiskit.quantum_info import Operator, random_unitary

from qiskit_quokka import synthesize

QUICK = {"work": 1e5, "timeout": None}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("width", "depth"), [(1, 70), (2, 30), (3, 14), (3, 28)])
def test_a_deep_matrix_comes_back_exact_with_no_more_t_gates(width, depth, seed):
    target = random_layers(seed, width, depth)
    result = synthesize(Operator(target), **QUICK)
    assert_equal(result.circuit, target)
    assert t_count(result.circuit) <= t_count(target)
    assert set(result.circuit.count_ops()) <= set(DEFAULT_GATES)
    assert not result.optimal
    assert 0 < result.lower_bound <= depth


@pytest.mark.parametrize(
    ("target", "most_t_gates"),
    [("cswap 0 1 2", 7), ("ccz 0 1 2;iswap 0 1", 7), ("ccx 0 1 2;h 0;ccx 1 2 0;h 1;ccx 0 2 1", 21)],
)
def test_toffoli_gates_inside_a_matrix(target, most_t_gates):
    matrix = matrix_of(target, 3)
    result = synthesize(matrix, **QUICK)
    assert_equal(result.circuit, matrix)
    assert t_count(result.circuit) <= most_t_gates


def test_a_transfer_matrix_with_finer_entries_than_the_squares_of_the_matrix():
    target = "cs 2 0;ch 1 2;h 2;cx 1 2;h 0;cs 2 1;ccx 2 0 1;ch 1 0;h 2;cs 2 1;ch 2 0;ch 0 1;t 1;cx 2 0;cx 1 0;ccx 0 2 1"
    assert_equal(synthesize(matrix_of(target, 3), **QUICK).circuit, matrix_of(target, 3))


@pytest.mark.parametrize("gate_set", [("h", "t", "tdg", "cx"), ("h", "t", "cz"), ("sx", "t", "tdg", "x", "ecr")])
def test_other_gate_sets_and_one_direction(gate_set):
    target = random_layers(7, 2, 30)
    result = synthesize(Operator(target), gate_set, coupling_map=[(1, 0)], **QUICK)
    assert_equal(result.circuit, target)
    assert set(result.circuit.count_ops()) <= set(gate_set)
    assert pairs_of(result.circuit) == {(1, 0)}


@pytest.mark.parametrize(("width", "depth"), [(1, 400), (2, 150), (3, 20), (5, 12)])
def test_a_circuit_in_the_gate_set_never_comes_back_deeper(width, depth):
    target = random_layers(1, width, depth)
    result = synthesize(target, **QUICK)
    assert result.depth <= depth
    assert_equal(result.circuit, target)


@pytest.mark.parametrize("epsilon", [1e-5, 1e-9, 1e-12])
@pytest.mark.parametrize("target", [RZGate(0.3), random_unitary(2, seed=5)], ids=["rz", "generic"])
def test_any_epsilon_on_one_qubit(target, epsilon):
    result = synthesize(target, epsilon=epsilon, work=1e3, timeout=None)
    assert infidelity(target, result.circuit) <= epsilon
    assert set(result.circuit.count_ops()) <= set(DEFAULT_GATES)


@pytest.mark.parametrize(("width", "epsilon"), [(2, 1e-3), (2, 1e-10), (3, 1e-2)])
def test_generic_unitaries(width, epsilon):
    target = random_unitary(2**width, seed=width)
    result = synthesize(target, epsilon=epsilon, **QUICK)
    assert infidelity(target, result.circuit) <= epsilon
    assert set(result.circuit.count_ops()) <= set(DEFAULT_GATES)
    assert not result.optimal
