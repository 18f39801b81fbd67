import math

import numpy as np
import pytest
from helpers import DEFAULT_GATES, holding, infidelity, pairs_of, random_word, t_count
from qiskit import QuantumCircuit
from qiskit.circuit.library import PhaseGate, RXXGate, RYYGate, RZZGate
from qiskit.quantum_info import Operator, random_unitary
from qiskit.synthesis import synth_qft_full
from qiskit.transpiler import PassManager, generate_preset_clifford_t_pass_manager

from qiskit_quokka import ImpossibleError, OutOfBudgetError, QuokkaResynthesis, synthesize
from qiskit_quokka.construction.rotations.candidates import Candidate, choose

ROTATIONS = ("h", "t", "cx", "cz", "rz", "ry", "u", "cp", "rxx")


def run(circuit, epsilon, **options):
    manager = PassManager([QuokkaResynthesis(epsilon=epsilon, effort=0, **options)])
    result, bound = manager.run(circuit), manager.property_set["quokka"]["infidelity_bound"]
    assert infidelity(result, circuit) <= bound <= epsilon
    assert np.angle(np.vdot(Operator(circuit).data, Operator(result).data)) == pytest.approx(0, abs=2 * epsilon**0.5)
    return result


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("epsilon", [0.5, 1e-2, 1e-7])
def test_the_bound_holds(seed, epsilon):
    assert set(run(random_word(seed, 2 + seed % 2, 20, ROTATIONS), epsilon).count_ops()) <= set(DEFAULT_GATES)


@pytest.mark.parametrize("gate_set", [("h", "t", "cz"), ("sx", "t", "tdg", "ecr")])
def test_other_gate_sets_on_a_line(gate_set):
    edges = [(0, 1), (2, 1)]
    result = run(random_word(0, 3, 12, ROTATIONS, edges), 1e-2, gate_set=list(gate_set), coupling_map=edges)
    assert pairs_of(result) <= set(edges)
    assert set(result.count_ops()) <= set(gate_set)


def test_a_gate_set_beyond_clifford_t_goes_to_the_solver():
    result = run(holding(PhaseGate(0.4).to_matrix()), 1e-4, gate_set=["h", "t", PhaseGate(np.pi / 8)])
    assert result.count_ops() == {"p": 1}


def test_far_fewer_t_gates_than_qiskit_at_the_same_guarantee():
    circuit = synth_qft_full(5, do_swaps=False)
    config = {"rz_synthesis_error": math.asin(1e-3) / 18, "rz_cache_error": 0.0}  # it has 18 inexact rotations or more
    peer = generate_preset_clifford_t_pass_manager(2, basis_gates=list(DEFAULT_GATES), rz_synthesis_config=config)
    assert t_count(run(circuit, 1e-6)) < 0.7 * t_count(peer.run(circuit))


def test_a_long_block_on_two_qubits_costs_what_its_matrix_does():
    circuit = random_word(0, 2, 100, ROTATIONS)
    assert t_count(run(circuit, 1e-6)) < 7 * 40
    assert t_count(synthesize(Operator(circuit), epsilon=1e-6, work=1e3).circuit) < 7 * 40


def test_tiny_rotations_are_dropped_while_the_budget_lasts():
    circuit = QuantumCircuit(4)
    for qubit in range(4):
        circuit.rz(1e-3, qubit)
    assert run(circuit, 1e-5).size() == 0
    assert run(circuit, 1e-6).size() > 0


@pytest.mark.parametrize("width", [2, 3])
def test_a_matrix_near_a_special_one_is_not_rounded_to_it(width):
    near = Operator(RXXGate(0.7)) @ Operator(RYYGate(0.7 + 1e-5)) @ Operator(RZZGate(1e-5))
    matrix = near.tensor(random_unitary(2, seed=0)) if width == 3 else near
    run(holding(matrix), 1e-11)


def test_an_epsilon_that_cannot_be_shared_is_refused():
    with pytest.raises(OutOfBudgetError, match="less than floating point can check"):
        run(random_word(0, 4, 60, ROTATIONS), 1e-24)


def test_cliffords_cannot_approximate():
    with pytest.raises(ImpossibleError, match="add 'h' and 't'"):
        run(holding(random_unitary(2, seed=0)), 1e-4, gate_set=["h", "s"])


def test_accuracy_is_bought_where_it_costs_least():
    def offers(*pairs):
        return [Candidate([], np.eye(2), angle, price) for angle, price in pairs]

    chosen = choose([offers((3, 10), (1, 15)), offers((3, 10), (1, 11))], [1, 1], budget=4)
    assert [offer.price for offer in chosen] == [10, 11]
