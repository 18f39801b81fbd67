import numpy as np
import pytest
from helpers import DEFAULT_GATES, assert_equal, holding, infidelity, matrix_of, pairs_of, parse, random_word, t_count
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import MCXGate, QFTGate, ZGate
from qiskit.quantum_info import random_unitary
from qiskit.transpiler import CouplingMap, PassManager, Target

from qiskit_quokka import InvalidInputError, QuokkaResynthesis

WIDER = (*DEFAULT_GATES, "x", "y", "z", "cz", "swap", "ccx", "ccz", "ch", "cs", "sx", "cswap", "rccx", "id")
LINE = [(0, 1), (2, 1), (2, 3), (3, 2), (4, 3)]


def run(circuit, **options):
    manager = PassManager([QuokkaResynthesis(**options)])
    return manager.run(circuit), manager.property_set["quokka"]


def test_qiskits_toffoli():
    circuit = transpile(parse("ccx 0 1 2", 3), basis_gates=list(DEFAULT_GATES), optimization_level=0)
    result, report = run(circuit)
    assert (report["depth_before"], report["depth_after"], result.depth()) == (11, 8, 8)
    assert (report["t_count_before"], report["t_count_after"]) == (7, 7)
    assert report["blocks_tried"] >= max(report["blocks_improved"], report["blocks_proven_optimal"], 1)
    assert_equal(result, circuit)


@pytest.mark.parametrize("seed", range(40))
def test_equal_and_never_worse(seed):
    gate_set = [DEFAULT_GATES, ("h", "t", "tdg", "cx"), ("h", "s", "t", "cz"), (*DEFAULT_GATES, "x", "ccx")][seed // 10]
    circuit = random_word(seed, 1 + seed % 5, 15 + 3 * (seed % 20), gate_set)
    circuit.global_phase = seed
    result, _ = run(circuit, gate_set=gate_set, effort=seed % 3)
    assert_equal(result, circuit)
    assert set(result.count_ops()) <= set(gate_set)
    assert result.depth() <= circuit.depth()
    assert t_count(result) <= t_count(circuit)


@pytest.mark.parametrize("seed", range(12))
def test_any_exact_gate_is_lowered(seed):
    circuit = random_word(seed, 3 + seed % 3, 25 if seed else 6, WIDER)
    result, _ = run(circuit, effort=3 if seed == 0 else 1)
    assert_equal(result, circuit)
    assert set(result.count_ops()) <= set(DEFAULT_GATES)


@pytest.mark.parametrize("seed", range(12))
def test_the_coupling_map_is_kept(seed):
    circuit = random_word(seed, 5, 70, (*DEFAULT_GATES, "cx"), LINE)
    target = Target.from_configuration(list(DEFAULT_GATES), coupling_map=CouplingMap(LINE))
    result, _ = run(circuit, **({"coupling_map": LINE} if seed % 2 else {"target": target}))
    assert_equal(result, circuit)
    assert pairs_of(result) <= set(LINE)
    assert result.depth() <= circuit.depth()
    assert t_count(result) <= t_count(circuit)


def test_wide_gates_are_lowered_onto_the_map():
    circuit = parse("ccx 0 2 1;cx 1 0;swap 3 4;cz 0 3", 5)
    result, _ = run(circuit, coupling_map=LINE)
    assert pairs_of(result) <= set(LINE)
    assert_equal(result, circuit)


def test_composite_gates_matrices_and_exact_rotations():
    circuit = holding(matrix_of("ch 0 1;t 1", 2), [3, 1], 6)
    circuit.append(MCXGate(3, ctrl_state=2), [4, 0, 2, 1])
    circuit.append(ZGate().control(3, annotated=False), [1, 2, 3, 5])
    circuit.append(parse("ccx 0 1 2;cswap 3 2 1", 4).to_gate(), [5, 0, 3, 2])
    circuit.rz(3 * np.pi / 4, 0)
    circuit.rx(-np.pi / 4, 1)
    circuit.rzz(np.pi / 4, 2, 4)
    circuit.u(np.pi / 2, np.pi / 4, np.pi, 3)
    result, _ = run(circuit)
    assert set(result.count_ops()) <= set(DEFAULT_GATES)
    assert_equal(result, circuit)


def test_equal_phases_merge_far_apart():
    result, _ = run(parse("t 0;cx 0 1;h 1;t 1;cx 0 2;h 2;cx 0 3;cx 1 3;cx 0 4;tdg 0", 5))
    assert t_count(result) == 1


def test_a_time_limit_returns_a_right_circuit():
    circuit = random_word(0, 4, 30, WIDER)
    result, report = run(circuit, timeout=0)
    assert report["timed_out"]
    assert set(result.count_ops()) <= set(DEFAULT_GATES)
    assert_equal(result, circuit)


def test_progress_is_told():
    texts = []
    run(random_word(0, 3, 30), progress=texts.append)
    assert any("round 1" in text for text in texts)


@pytest.mark.parametrize("epsilon", [1e-2, 1e-6, 1e-12])
def test_one_error_budget_for_the_whole_circuit(epsilon):
    circuit = random_word(1, 3, 14, ("rz", "ry", "cx", "h", "cp", "u"))
    circuit.append(QFTGate(3), range(3))
    result, report = run(circuit, epsilon=epsilon, effort=1)
    assert set(result.count_ops()) <= set(DEFAULT_GATES)
    assert infidelity(result, circuit) <= report["infidelity_bound"] <= epsilon


def test_errors_that_line_up_add_as_angles():
    circuit = QuantumCircuit(1)
    for _ in range(10):
        circuit.rz(0.01, 0)
        circuit.barrier()
    result, _ = run(circuit, epsilon=1e-3)  # dropping each rotation loses 2.5e-5, and dropping all 2.5e-3
    assert infidelity(result, circuit) <= 1e-3


def test_a_run_is_merged_and_equal_rotations_are_solved_once():
    circuit, texts = QuantumCircuit(3), []
    for qubit in range(3):
        circuit.rx(0.3, qubit)
        circuit.unitary(random_unitary(2, seed=0), qubit)
    run(circuit, epsilon=1e-3, progress=texts.append)
    assert [text for text in texts if "rotation" in text] == ["rotation 1 of 1"]


@pytest.mark.parametrize(
    ("options", "words"),
    [({"effort": 4}, "effort must be"), ({"executer": None}, "'executor'"), ({"target": "fake"}, "target must be")],
)
def test_bad_options(options, words):
    with pytest.raises(InvalidInputError, match=words):
        QuokkaResynthesis(**options)
