import json

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit.library import CCXGate, CHGate, CSGate, CSwapGate, HGate, RZGate, SdgGate, SGate, UnitaryGate
from qiskit.quantum_info import Operator

from qiskit_quokka import ImpossibleError, InvalidInputError, OutOfBudgetError, synthesize
from qiskit_quokka.cli.main import main

CCH = HGate().control(2, annotated=True)


def checked(target, objective, **options):
    result = synthesize(target, objective=objective, **options)
    assert Operator(result.circuit) == Operator(target)
    assert result.optimal == (getattr(result, objective) == result.lower_bound)
    return result


def full_adder():
    circuit = QuantumCircuit(4)
    for pair in ((0, 1), (0, 2), (1, 2)):
        circuit.ccx(*pair, 3)
    circuit.cx([0, 1], 2)
    return circuit


@pytest.mark.parametrize(
    ("gate", "objective", "least"),
    [
        (CHGate(), "t_count", 2),
        (CSGate(), "t_count", 3),
        (CCXGate(), "t_count", 7),
        (CSwapGate(), "t_count", 7),
        (CCH, "t_count", 9),
        (CHGate(), "t_depth", 1),
        (CSGate(), "t_depth", 2),
        (CCXGate(), "t_depth", 3),
    ],
)
def test_known_least_values_are_proven(gate, objective, least):
    result = checked(Operator(gate), objective, work=3e7)
    assert (getattr(result, objective), result.optimal) == (least, True)


def test_past_the_search_the_bound_is_below_the_best_circuit():
    result = checked(Operator(CCH), "t_count", work=1e5)
    assert 4 <= result.lower_bound < 9 <= result.t_count


@pytest.mark.parametrize("target", [full_adder(), Operator(full_adder())])
def test_a_full_adder_takes_seven(target):
    result = checked(target, "t_count", work=3e6)
    assert (result.t_count, result.lower_bound) == (7, 3)


def test_a_wide_target_is_proven_by_its_denominators():
    circuit = QuantumCircuit(4)
    circuit.t(range(4))
    circuit.cx([0, 1, 2], [1, 2, 3])
    result = checked(Operator(circuit), "t_count", work=1e4)
    assert (result.t_count, result.optimal) == (4, True)


def test_t_gates_that_make_cliffords_are_counted():
    result = checked(SGate(), "t_count", gate_set=["h", "t"])
    assert (result.t_count, result.lower_bound, result.optimal) == (2, 0, False)
    assert checked(CSGate(), "t_count", gate_set=["h", "t", "tdg", "cx"]).t_count == 3


def test_a_clifford_takes_no_t_gates_where_it_need_not():
    assert synthesize(SdgGate(), ["h", "s", "t", "tdg"]).t_count == 2
    assert checked(SdgGate(), "t_count", gate_set=["h", "s", "t", "tdg"]).t_count == 0


@pytest.mark.parametrize(("objective", "least"), [("t_count", 3), ("t_depth", 2)])
def test_the_gate_set_and_the_map_are_kept(objective, least):
    circuit = QuantumCircuit(3)
    circuit.cs(0, 2)
    gate_set, line = ["h", "s", "t", "cz"], [(0, 1), (1, 2)]
    result = checked(Operator(circuit), objective, gate_set=gate_set, coupling_map=line, work=1e5)
    assert set(result.circuit.count_ops()) <= set(gate_set)
    pairs = {tuple(result.circuit.find_bit(qubit).index for qubit in each.qubits) for each in result.circuit.data}
    assert {pair for pair in pairs if len(pair) == 2} <= set(line)
    assert result.t_count == 3
    assert getattr(result, objective) <= least


def test_max_depth_is_kept():
    assert checked(CSGate(), "t_depth", max_depth=4).depth == 4
    with pytest.raises(OutOfBudgetError, match="raise max_depth") as error:
        synthesize(CSGate(), objective="t_count", max_depth=1)
    assert error.value.lower_bound == 3


@pytest.mark.parametrize("angle", [0.3, 1.1, 2.9])
def test_one_qubit_has_the_t_count_of_brute_force(angle):
    h, t, s = (Operator.from_label(label).data for label in "HTS")
    cliffords = [np.eye(2)]
    for known in cliffords:
        for new in (h @ known, s @ known):
            if all(abs(np.vdot(new, each)) < 1.99 for each in cliffords):
                cliffords.append(new)
    target, epsilon = Operator(RZGate(angle)).data, 2e-3
    inner, level, least = np.array(cliffords), np.array(cliffords), 0
    while 1 - np.abs(np.einsum("kij,ij->k", level, target.conj())).max() ** 2 / 4 > epsilon:
        level = np.concatenate([t @ inner, h @ t @ inner, s @ h @ t @ inner])  # Matsumoto and Amano's normal forms
        inner, least = level[len(inner) :], least + 1
    result = synthesize(RZGate(angle), epsilon=epsilon, objective="t_count")
    assert (result.t_count, result.optimal, result.method) == (least, True, "lattice")
    assert result.fidelity >= 1 - epsilon


def test_two_qubits_with_an_epsilon_get_no_proof():
    result = synthesize(CSGate(), epsilon=1e-4, objective="t_count", work=1e5)
    assert (result.t_count, result.lower_bound, result.optimal) == (3, 0, False)


def test_what_makes_no_sense_is_refused():
    with pytest.raises(InvalidInputError, match="would take 'ccx'"):
        synthesize(CCXGate(), ["h", "t", "ccx"], objective="t_count")
    with pytest.raises(InvalidInputError, match="has none"):
        synthesize(HGate(), ["h", "s"], objective="t_depth")
    with pytest.raises(ImpossibleError, match="no exact Clifford"):
        synthesize(RZGate(0.3), objective="t_count")


def test_the_plugin_takes_the_objective():
    circuit = QuantumCircuit(2)
    circuit.append(UnitaryGate(Operator(CHGate())), [0, 1])
    basis, config = ["h", "s", "sdg", "t", "tdg", "cx"], {"objective": "t_depth"}
    result = transpile(
        circuit,
        basis_gates=basis,
        optimization_level=0,
        unitary_synthesis_method="quokka",
        unitary_synthesis_plugin_config=config,
    )
    assert Operator(result).equiv(Operator(circuit))
    assert result.depth(lambda each: each.name in ("t", "tdg")) == 1


def test_the_command_says_what_was_proven(tmp_path, capsys):
    circuit = QuantumCircuit(2)
    circuit.ch(0, 1)
    qasm2.dump(circuit, tmp_path / "ch.qasm")
    arguments = ["synthesize", str(tmp_path / "ch.qasm"), "--objective", "t_depth", "-o", str(tmp_path / "out.qasm")]
    assert main(arguments) == 0
    assert "T-count 2, T-depth 1 (proven optimal)" in "".join(capsys.readouterr())
    assert main([*arguments, "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["objective"], facts["t_depth"], facts["lower_bound"], facts["optimal"]) == ("t_depth", 1, 1, True)
