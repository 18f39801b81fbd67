"""A slice of `python -m benchmarks soak`, and proof that its checks catch a broken result."""

from dataclasses import replace

import pytest
from helpers import DEFAULT_GATES, parse
from qiskit import QuantumCircuit, transpile
from qiskit.transpiler import Layout
from soak_cases import Case, Device, Way, draw_case
from soak_checks import Verdict, check_seed, faults_of
from soak_circuits import Recipe
from soak_simulation import difference

_SEEDS = range(100)
pytestmark = pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")  # from PauliEvolutionGate


def test_a_slice_of_the_soak():
    outcomes = [check_seed(seed) for seed in _SEEDS]
    assert [outcome for outcome in outcomes if outcome.verdict is Verdict.FAILED] == []
    assert {outcome.way for outcome in outcomes if outcome.verdict is Verdict.RIGHT} == set(Way)


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(500223, id="the layout of a file with physical qubits"),
        pytest.param(505592, id="feed-forward that measures nothing"),
        pytest.param(509512, id="the T-depth beside the default's, with a clean qubit"),
        pytest.param(502068, id="the T-depth beside the default's, with rotations"),
        pytest.param(504460, id="the T-count beside the default's, with rotations"),
    ],
)
def test_a_seed_that_found_a_fault(seed):
    assert check_seed(seed).verdict is Verdict.RIGHT


def test_a_seed_gives_one_case():
    for seed in range(20):
        first, second = draw_case(seed), draw_case(seed)
        assert str(first) == str(second)
        assert difference(first.circuit, second.circuit).with_phase == 0


def case_of(circuit, way=Way.PASS, edges=None, **options):
    device = Device(DEFAULT_GATES, circuit.num_qubits, edges, is_target=False)
    recipe = Recipe(circuit.num_qubits, len(circuit), DEFAULT_GATES, is_dynamic=bool(circuit.num_clbits))
    return Case(0, way, device, recipe, circuit, 1, options)


@pytest.mark.parametrize(
    ("added", "fault"),
    [
        ("t 0", "the infidelity"),
        ("h 0;s 0;h 0;s 0;h 0;s 0", "the phase"),
        ("x 0;x 0", "the device lacks {('x', (0,))"),
        ("cx 1 0;cx 1 0", "the device lacks {('cx', (1, 0))"),
        ("h 1;h 1", "depth rose"),
        ("t 1;tdg 1", "t_count rose"),
        ("s 1;sdg 1", "but the report says"),
    ],
)
def test_a_broken_result_of_the_pass_is_caught(added, fault):
    case = case_of(parse("h 0;cx 0 1;t 1", 2), edges=((0, 1),))
    result, report = case.run()
    assert faults_of(case, result, report) == []
    assert fault in "; ".join(faults_of(case, result.compose(parse(added, 2)), report))


def test_an_untrue_bound_is_caught():
    circuit = QuantumCircuit(1)
    circuit.rz(0.3, 0)
    case = case_of(circuit, epsilon=1e-3)
    result, report = case.run()
    assert faults_of(case, result, report) == []
    assert "the infidelity" in faults_of(case, result, report | {"infidelity_bound": 1e-9})[0]
    assert "above epsilon" in faults_of(replace(case, options={"epsilon": 1e-9}), result, report)[0]


def test_a_wrong_correction_is_caught():
    circuit = QuantumCircuit(5)
    circuit.mcx([0, 1, 2, 3], 4)
    case = case_of(circuit, objective="t_count", ancillas=2, feed_forward=True)
    result, report = case.run()
    assert faults_of(case, result, report) == []
    result.data = [each for each in result.data if each.name != "if_else"]
    assert max(difference(circuit, result, case.zeros(result, report), seed).distance for seed in range(4)) > 0.1


def test_a_stage_that_loses_to_qiskit_is_caught():
    case = case_of(parse("h 0;cx 0 1;t 1", 2), Way.OPTIMIZATION, optimization_method="quokka")
    result, report = case.run()
    assert "and Qiskit's is" in faults_of(case, result.compose(parse("t 1;tdg 1", 2)), report)[0]


def dynamic(bit=0, value=1, turns=2, otherwise="s"):
    circuit = QuantumCircuit(3, 2)
    circuit.h(0)
    circuit.cx(0, 2)
    circuit.measure(0, bit)
    with circuit.if_test((circuit.clbits[0], value)) as other_branch:
        circuit.cx(1, 2)
    with other_branch:
        getattr(circuit, otherwise)(1)
    with circuit.for_loop(range(turns)):
        circuit.cx(0, 1)
        circuit.t(1)
    return circuit


@pytest.mark.parametrize("change", [{"bit": 1}, {"value": 0}, {"turns": 3}, {"otherwise": "sdg"}])
def test_other_control_flow_is_caught(change):
    assert difference(dynamic(), dynamic(**change)).distance > 0.1


@pytest.mark.parametrize("circuit", [parse("h 0;cx 0 2;t 2;cx 1 2;cx 0 1", 3), dynamic()])
def test_the_layout_is_read(circuit):
    routed = transpile(circuit, coupling_map=[[0, 1], [1, 2], [2, 3]], initial_layout=[3, 0, 1], seed_transpiler=0)
    assert difference(circuit, routed).distance < 1e-6
    routed.layout.final_layout = Layout.generate_trivial_layout(*routed.qregs)
    assert difference(circuit, routed).distance > 0.1
