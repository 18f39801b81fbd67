"""One qubit with an epsilon: the routes, their limits, and the finest precision."""

import math

import pytest
from helpers import holding, infidelity, matrix_of, random_layers, t_count
from qiskit import transpile
from qiskit.circuit.library import PhaseGate, RZGate
from qiskit.quantum_info import Operator, random_unitary

from qiskit_quokka import InvalidInputError, OutOfBudgetError, SynthesisResult, synthesize

GENERIC = random_unitary(2, seed=1).data
FINER_GATES = ["h", "t", PhaseGate(math.pi / 8)]


@pytest.mark.parametrize("epsilon", [1e-10, 1e-13, 1e-16, 1e-20])
@pytest.mark.parametrize("target", [GENERIC, RZGate(0.3)], ids=["generic", "rz"])
def test_a_fine_epsilon_is_met_and_proven(target, epsilon):
    result = synthesize(target, epsilon=epsilon, timeout=None)
    assert (result.optimal, result.method) == (True, "lattice")
    assert infidelity(target, result.circuit) <= epsilon
    assert result.t_count == result.t_depth == t_count(result.circuit) <= 1.5 * math.log2(1 / epsilon) + 4


def test_the_finest_epsilon():
    result = synthesize(GENERIC, epsilon=1e-24, work=1e4)
    assert (result.optimal, result.method) == (False, "gridsynth")
    assert infidelity(GENERIC, result.circuit) <= 1e-24


@pytest.mark.parametrize("epsilon", [1e-14, 1e-24, 1e-40])
@pytest.mark.parametrize("width", [1, 2])
def test_an_exact_target_gets_its_exact_sequence(width, epsilon):
    target = Operator(random_layers(0, width, 30 if width == 1 else 4))
    result = synthesize(target, epsilon=epsilon)
    assert (result.depth, result.optimal) == (synthesize(target).depth, True)
    assert infidelity(target, result.circuit) <= 1e-24


@pytest.mark.parametrize("target", [GENERIC, RZGate(1e-8)], ids=["generic", "nearly exact"])
def test_too_fine_an_epsilon_is_refused(target):
    with pytest.raises(InvalidInputError, match=r"below 1e-24.*raise epsilon"):
        synthesize(target, epsilon=1e-30)


@pytest.mark.parametrize("encoding", ["auto", "cb"])
def test_an_angle_below_the_solvers_digits_is_not_dropped(encoding):
    result = synthesize(RZGate(1e-7), epsilon=1e-16, encoding=encoding, work=1e5)
    assert infidelity(RZGate(1e-7), result.circuit) <= 1e-16
    assert not result.optimal


def test_a_gate_set_that_cannot_go_below_the_solvers_digits():
    with pytest.raises(OutOfBudgetError, match="less than its digits can tell"):
        synthesize(RZGate(1e-7), ["h", "s"], epsilon=1e-16)


@pytest.mark.parametrize("angle", [3e-5, math.pi / 4 + 5e-5])
def test_nearly_clifford_targets_get_the_lattices_sequence_within_little_work(angle):
    result = synthesize(RZGate(angle), epsilon=1e-10, work=3e6, timeout=None)
    assert infidelity(RZGate(angle), result.circuit) <= 1e-10
    assert result.depth - 4 <= result.lower_bound <= result.depth


def test_a_limit_keeps_the_bound():
    least = synthesize(GENERIC, epsilon=1e-14).depth
    for limit in ({"work": 0}, {"work": 2e3}, {"work": 3e4}, {"timeout": 0}):
        result = synthesize(GENERIC, epsilon=1e-14, **limit)
        assert result.lower_bound <= least <= result.depth
        assert infidelity(GENERIC, result.circuit) <= 1e-14
    assert synthesize(GENERIC, epsilon=1e-14, max_depth=least).depth == least
    with pytest.raises(OutOfBudgetError, match="max_depth") as caught:
        synthesize(GENERIC, epsilon=1e-14, max_depth=least - 1)
    assert caught.value.lower_bound == least


def test_another_gate_set_falls_back_on_the_lattices_sequence():
    result = synthesize(GENERIC, FINER_GATES, 1e-10, work=1e5, timeout=None)
    assert (result.method, result.optimal) == ("lattice", False)
    assert infidelity(GENERIC, result.circuit) <= 1e-10


@pytest.mark.parametrize("gates", [{}, {"gate_set": ["h", "t", RZGate(math.pi / 8)]}], ids=["default", "finer"])
def test_the_plugin_at_a_fine_epsilon(gates):
    config = {"epsilon": 1e-10, **gates}
    result = transpile(
        holding(GENERIC),
        basis_gates=["h", "s", "sdg", "t", "tdg", "u", "rz"],
        optimization_level=0,
        unitary_synthesis_method="quokka",
        unitary_synthesis_plugin_config=config,
    )
    assert 1e-14 < infidelity(GENERIC, result) <= 1e-10


def test_the_figures_of_a_result():
    result = synthesize(matrix_of("t 0;t 1;cx 0 1;t 1", 2))
    assert (result.t_count, result.t_depth, result.method) == (3, 2, "solver")
    assert SynthesisResult(result.circuit, 3, 1.0, True, 3).lower_bound == 3
