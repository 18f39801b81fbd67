"""Cliffords and linear functions through synthesize."""

import json
import random
import signal
import threading
from pathlib import Path

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import LinearFunction, PauliGate, RZGate, SXGate
from qiskit.quantum_info import Clifford, Operator, random_clifford, random_statevector
from qiskit.transpiler import CouplingMap

from qiskit_quokka import ImpossibleError, InvalidInputError, OutOfBudgetError, synthesize
from qiskit_quokka.cli.main import main

CLIFFORDS = ["h", "s", "sdg", "cx"]
CASES = [json.loads(line) for line in (Path(__file__).parents[1] / "cases" / "linear.jsonl").read_text().splitlines()]
HARD = CASES[-1]


def linear(case):
    return LinearFunction([[row >> k & 1 for k in range(case["qubits"])] for row in case["rows"]])


def forward(width):
    return [(qubit, qubit + 1) for qubit in range(width - 1)]


def random_circuit(width, size, seed, edges=None, names=("h", "s", "sdg", "cx", "cx", "cx")):
    rng, circuit = random.Random(seed), QuantumCircuit(width, global_phase=0.3)
    for name in rng.choices(names, k=size):
        pair = rng.choice(edges) if edges else rng.sample(range(width), 2)
        getattr(circuit, name)(*(pair if name in ("cx", "cz") else [rng.choice(pair)]))
    return circuit


def ghz(width):
    circuit = QuantumCircuit(width)
    circuit.h(0)
    for pair in forward(width):
        circuit.cx(*pair)
    return circuit


def assert_makes(result, target, gate_set=(*CLIFFORDS, "t", "tdg"), edges=None):
    circuit = result.circuit
    state = random_statevector(2**circuit.num_qubits, seed=5)
    wanted = target.to_circuit() if isinstance(target, Clifford) else target
    assert np.allclose(state.evolve(circuit).data, state.evolve(wanted).data)
    assert set(circuit.count_ops()) <= set(gate_set)
    pairs = {tuple(circuit.find_bit(q).index for q in each.qubits) for each in circuit.data if len(each.qubits) == 2}
    assert edges is None or pairs <= set(edges)
    assert result.depth == circuit.depth()
    assert result.fidelity == pytest.approx(1)


@pytest.mark.parametrize("case", [case for case in CASES if case["seconds"] < 0.5])
def test_the_least_depths_of_the_cases_are_proven(case):
    line = CouplingMap.from_line(case["qubits"]) if case["line"] else None
    result = synthesize(linear(case), gate_set=["cx"], coupling_map=line)
    assert (result.depth, result.optimal, result.lower_bound) == (case["depth"], True, case["depth"])
    assert_makes(result, linear(case), ["cx"], line and line.get_edges())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("width", "size", "gate_set", "edges"),
    [
        (4, 10, CLIFFORDS, None),
        (4, 10, ["h", "s", "cx"], forward(4)),
        (4, 9, ["sx", "s", "x", "cz"], forward(4)),
        (5, 14, ["cx"], None),
        (5, 16, ["cx"], forward(5)),
    ],
)
def test_sat_and_the_counter_agree(width, size, gate_set, edges, seed, monkeypatch):
    monkeypatch.setattr("qiskit_quokka.synthesis.cliffords._ask_counter", lambda *_: [])
    target = random_circuit(width, size, seed, edges, names=gate_set)
    by_sat = synthesize(target, gate_set, coupling_map=edges)
    by_counter = synthesize(Operator(target), gate_set, coupling_map=edges, timeout=100)
    assert by_sat.method != "solver"
    assert by_sat.optimal
    assert by_counter.optimal
    assert by_sat.depth == by_counter.depth
    assert by_counter.method != "solver" or by_sat.circuit.size() == by_counter.circuit.size()
    assert_makes(by_sat, target, gate_set, edges)


def test_the_counter_finds_the_fewest_gates_where_sat_does_not():
    result = synthesize(PauliGate("XYZI"), CLIFFORDS)
    assert (result.depth, result.optimal, result.circuit.size()) == (6, True, 12)
    assert_makes(result, PauliGate("XYZI"), CLIFFORDS)


def test_the_counter_gives_the_bound_where_it_is_quicker():
    assert synthesize(random_clifford(4, seed=1), CLIFFORDS, work=1e8).lower_bound == 8


def test_a_target_outside_a_small_group_is_impossible():
    """Each X and Z can reach its image, but an even number of qubits always has had an H."""
    both = QuantumCircuit(2, name="both")
    both.h([0, 1])
    target = QuantumCircuit(4)
    target.h(0)
    with pytest.raises(ImpossibleError, match="finitely many"):
        synthesize(target, [both.to_gate()])


@pytest.mark.parametrize("gate_set", [CLIFFORDS, [*CLIFFORDS, "t"]])
@pytest.mark.parametrize("width", [1, 2, 4])
def test_a_clifford_keeps_the_global_phase_that_qiskit_gives_it(width, gate_set):
    target = Clifford(random_circuit(width, 9, seed=4)) if width > 1 else random_clifford(1, seed=1)
    result = synthesize(target, gate_set)
    assert result.optimal
    assert np.allclose(Operator(result.circuit).data, Operator(target).data)


@pytest.mark.parametrize("kind", [Clifford, QuantumCircuit.copy, QuantumCircuit.to_gate])
def test_eight_qubits_are_proven_with_no_matrix(kind, monkeypatch):
    circuit = random_circuit(8, 18, seed=2, edges=forward(8))
    with monkeypatch.context() as patch:
        patch.setattr(Operator, "__init__", None)
        patch.setattr("qiskit_quokka.frontend.given.GivenUnitary.matrix", None)
        result = synthesize(kind(circuit), CLIFFORDS, coupling_map=forward(8))
    assert result.optimal
    assert result.depth <= circuit.depth()
    assert_makes(result, kind(circuit), CLIFFORDS, forward(8))


def test_a_proof_over_cliffords_is_none_over_clifford_t():
    assert synthesize(ghz(7), CLIFFORDS).lower_bound > 3
    result = synthesize(ghz(7))
    assert (result.optimal, result.lower_bound, result.t_count) == (False, 3, 0)
    assert_makes(result, ghz(7))


def test_a_gate_that_sat_does_not_search_may_be_the_answer():
    chain = QuantumCircuit(3)
    chain.cx([0, 1], [1, 2])
    target = QuantumCircuit(4)
    target.compose(chain, [0, 1, 2], inplace=True)
    result = synthesize(target, ["cx", chain.to_gate()])
    assert (result.depth, result.optimal) == (1, True)


def test_light_cones_prove_a_depth_over_clifford_t():
    result = synthesize(LinearFunction(fan_out()))
    assert (result.depth, result.optimal) == (3, True)
    assert synthesize(QuantumCircuit(8)).optimal


def fan_out():
    circuit = QuantumCircuit(8)
    circuit.cx([0, 0, 1, 0, 1, 2, 3], [1, 2, 3, 4, 5, 6, 7])
    return circuit


@pytest.mark.parametrize("limit", [{"work": 0}, {"work": 2e7}, {"timeout": 0}])
def test_past_its_budget_it_gives_a_circuit_and_a_true_bound(limit):
    line = CouplingMap.from_line(7)
    result = synthesize(linear(HARD), ["cx"], coupling_map=line, **limit)
    assert not result.optimal
    assert 6 <= result.lower_bound <= HARD["depth"] < result.depth
    assert_makes(result, linear(HARD), ["cx"], line.get_edges())


def test_work_ends_a_search_at_one_place():
    target = random_clifford(5, seed=1)
    first, second = (synthesize(target, CLIFFORDS, work=4e7) for _ in range(2))
    assert first == second
    assert not first.optimal


@pytest.mark.parametrize(
    ("gate_set", "names"),
    [
        (["h", "t", "cx"], ["h", "t", "cx"]),
        (["sx", "s", "ecr"], ["sx", "s", "ecr"]),
        ([SXGate(), RZGate(np.pi / 2), "cz"], ["sx", "rz", "cz"]),
    ],
)
def test_any_gate_set_gets_a_circuit_on_a_directed_line(gate_set, names):
    target = Clifford(random_circuit(7, 8, seed=3))
    assert_makes(synthesize(target, gate_set, coupling_map=forward(7), work=1e6), target, names, forward(7))


def test_cx_alone_goes_round_a_directed_ring():
    ring = [*forward(5), (4, 0)]
    results = [synthesize(linear(CASES[0]), ["cx"], coupling_map=ring, work=work) for work in (0, 6e7)]
    for result in results:
        assert_makes(result, linear(CASES[0]), ["cx"], ring)
    assert results[1].depth < results[0].depth


def test_gates_that_cancel_need_no_edge():
    target = QuantumCircuit(7)
    target.cx([0, 0, 1], [6, 6, 2])
    assert synthesize(target, coupling_map=[(1, 2)]).depth == 1


def test_max_depth_is_met_or_ruled_out():
    case = CASES[0]
    assert synthesize(linear(case), ["cx"], max_depth=case["depth"]).optimal
    with pytest.raises(OutOfBudgetError, match="raise max_depth") as raised:
        synthesize(linear(case), ["cx"], max_depth=case["depth"] - 1)
    assert raised.value.lower_bound == case["depth"]


def test_a_t_objective_takes_no_t_gate():
    result = synthesize(ghz(7), objective="t_count", work=1e6)
    assert (result.t_count, result.optimal, result.lower_bound) == (0, True, 0)


def test_a_small_epsilon_changes_nothing():
    assert synthesize(linear(CASES[0]), ["cx"], epsilon=0.01).lower_bound == CASES[0]["depth"]


def test_a_large_epsilon_may_leave_a_gate_out():
    target = QuantumCircuit(4)
    target.s(0)
    assert synthesize(target, CLIFFORDS, epsilon=0.51).depth == 0


@pytest.mark.parametrize(
    ("target", "options", "error", "words"),
    [
        (ghz(7), {"coupling_map": forward(4)}, ImpossibleError, "no gate of .* joins them"),
        (ghz(4), {"gate_set": ["cx"]}, ImpossibleError, r"no circuit of \{cx\} does"),
        (ghz(7), {"gate_set": ["cx", "t"]}, OutOfBudgetError, "cannot make the target"),
        (linear(CASES[0]), {"gate_set": ["cx"], "coupling_map": forward(5)}, ImpossibleError, "on this coupling map"),
        (ghz(7), {"coupling_map": forward(8)}, InvalidInputError, "only the qubits 0 to 6"),
        (ghz(7), {"ancillas": 1}, InvalidInputError, "leave ancillas out"),
        (ghz(7), {"encoding": "pb"}, InvalidInputError, "leave encoding out"),
        (ghz(7), {"solver": "other"}, InvalidInputError, "leave solver out"),
        (ghz(7), {"up_to": "relative_phase"}, InvalidInputError, "leave up_to out"),
        (ghz(7).compose(RZGate(np.pi / 2 + 1e-6), [0]), {}, InvalidInputError, "7 qubits, past the limit of 6"),
        (random_clifford(9, seed=1), {}, InvalidInputError, "9 qubits, past the limit of 8"),
        (LinearFunction([[1, 1], [1, 1]]), {}, InvalidInputError, "no inverse"),
        (Clifford(np.ones((4, 4), dtype=bool), validate=False), {}, InvalidInputError, "not symplectic"),
    ],
)
def test_what_cannot_be_done_is_named(target, options, error, words):
    with pytest.raises(error, match=words):
        synthesize(target, **{"work": 1e6, **options})


def test_ctrl_c_ends_a_search_that_has_no_limit():
    timer = threading.Timer(1.5, signal.raise_signal, [signal.SIGINT])
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            synthesize(random_clifford(5, seed=1), CLIFFORDS, timeout=None)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, handler)


def test_the_command_takes_a_wide_circuit_of_cliffords(tmp_path, capsys):
    qasm2.dump(fan_out(), tmp_path / "given.qasm")
    assert main(["synthesize", str(tmp_path / "given.qasm"), "--gate-set", "cx", "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["depth"], facts["optimal"], facts["method"]) == (3, True, "sat")
