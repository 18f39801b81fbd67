"""`clean`, `ancillas` and `qubits_initially_zero`, through each way in."""

import pickle

import numpy as np
import pytest
from helpers import DEFAULT_GATES, t_count
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit.library import PermutationGate
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap, Layout, PassManager, Target
from qiskit.transpiler.passes import ElidePermutations, SetLayout
from soak_simulation import difference

from qiskit_quokka import InvalidInputError, QuokkaResynthesis, generate_quokka_pass_manager

STAGES = {"basis_gates": list(DEFAULT_GATES), "translation_method": "quokka", "optimization_method": "quokka"}


def three_controls(width=4):
    circuit = QuantumCircuit(width)
    circuit.mcx([0, 1, 2], 3)
    return circuit


def run_pass(circuit, **options):
    manager = PassManager([QuokkaResynthesis(effort=0, **options)])
    return manager.run(circuit), manager.property_set["quokka"]


def assert_same(circuit, result, clean=()):
    """On the inputs whose clean and added qubits are 0."""
    zeros = [*clean, *range(circuit.num_qubits, result.num_qubits)]
    assert difference(circuit, result, zeros).with_phase < 1e-9


def test_only_the_ancillas_that_are_used_stay():
    result, report = run_pass(three_controls(), ancillas=3)
    assert (result.num_qubits, report["ancillas_used"], report["left_outside"]) == (5, 1, {})
    assert result.qregs[1] == QuantumRegister(1, "spare")
    assert_same(three_controls(), result)


def test_a_circuit_that_needs_no_ancilla_keeps_its_bits():
    circuit = QuantumCircuit(2, name="plain", global_phase=0.3)
    circuit.cx(0, 1)
    result, report = run_pass(circuit, ancillas=2)
    assert (result, result.name, report["ancillas_used"]) == (circuit, "plain", 0)


def test_the_register_gets_an_unused_name():
    circuit = QuantumCircuit(QuantumRegister(4, "spare"), ClassicalRegister(1, "spare1"))
    circuit.mcx([0, 1, 2], 3)
    assert [each.name for each in run_pass(circuit, ancillas=1)[0].qregs] == ["spare", "spare2"]


def test_control_flow_keeps_the_ancillas_that_it_uses():
    circuit = QuantumCircuit(4, 1)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.ccx(0, 1, 2)
    with circuit.for_loop(range(3)):
        circuit.mcx([0, 1, 2], 3)
        circuit.h(0)
        circuit.measure(0, 0)
        with circuit.if_test((0, 1)):
            circuit.break_loop()
    result, report = run_pass(circuit, ancillas=2)
    branch, loop = (each.operation for each in result.data if each.is_control_flow())
    (jump,) = next(each for each in loop.blocks[0].data if each.is_control_flow()).operation.blocks[0].data
    assert (branch.num_qubits, loop.num_qubits, jump.operation.num_qubits) == (3, 5, 5)
    assert (report["left_outside"], report["depth_after"]) == ({}, result.depth())
    assert difference(circuit, result, [4]).distance < 1e-9


@pytest.mark.parametrize("level", [0, 2])
@pytest.mark.parametrize(
    "place",
    [
        {},
        {"coupling_map": CouplingMap.from_line(6)},
        {"coupling_map": CouplingMap.from_line(6), "layout_method": "dense"},
        {"coupling_map": CouplingMap.from_line(6), "initial_layout": [5, 2, 4, 1]},
        {
            "coupling_map": CouplingMap.from_line(6),
            "initial_layout": Layout(dict(enumerate(three_controls().qubits, 2))),
        },
    ],
)
def test_the_layout_holds_with_ancillas(level, place):
    circuit = three_controls()
    circuit.swap(0, 3)
    circuit.cx(0, 1)
    manager = generate_quokka_pass_manager(level, ancillas=2, seed_transpiler=1, timeout=0.2, **place)
    result = manager.run(circuit)
    assert manager.property_set["quokka"]["ancillas_used"] == 1
    assert_same(circuit, result)
    if result.layout:
        assert len(result.layout.final_index_layout()) == 4
    if isinstance(place.get("initial_layout"), list):
        assert result.layout.initial_index_layout()[:5] == [5, 2, 4, 1, 3]


def test_with_zeros_the_preset_elides_the_permutations_that_qiskit_does():
    inner, circuit = QuantumCircuit(3), QuantumCircuit(3)
    inner.append(PermutationGate([1, 2, 0]), range(3))
    circuit.h(0)
    circuit.append(inner.to_gate(), [2, 1, 0])
    circuit.append(PermutationGate([1, 2, 0]).inverse(annotated=True), range(3))
    result = generate_quokka_pass_manager(qubits_initially_zero=True).run(circuit)
    assert result.count_ops() == {"h": 1}
    assert_same(circuit, result)


@pytest.mark.parametrize(
    ("idle", "options", "hints"),
    [(5, {}, 1), (0, {}, 0), (5, {"qubits_initially_zero": True}, 0), (5, {"ancillas": 9}, 0)],
)
def test_the_preset_hints_once_where_zeros_would_save_much(idle, options, hints, caplog):
    circuit = QuantumCircuit(6 + idle)
    for _ in range(2):
        circuit.h(range(6))
        circuit.mcp(0.3, list(range(5)), 5)
    generate_quokka_pass_manager(0, epsilon=1e-3, **options).run(circuit)
    assert caplog.text.count("pass qubits_initially_zero=True") == hints


def test_the_pass_extends_a_permutation_that_was_elided():
    circuit = three_controls()
    circuit.swap(0, 3)
    assert_same(circuit, PassManager([ElidePermutations(), QuokkaResynthesis(effort=0, ancillas=1)]).run(circuit))


def test_a_copy_of_the_pass_keeps_its_clean_qubits():
    circuit, original = three_controls(5), QuokkaResynthesis(effort=0, clean=[3, 4])
    assert pickle.loads(pickle.dumps(original))(circuit) == original(circuit)
    assert_same(circuit, original(circuit), clean=[3, 4])


@pytest.mark.parametrize("level", [0, 1, 2])
def test_the_stages_keep_the_unitary_of_plain_gates(level):
    circuit = QuantumCircuit(3)
    circuit.cx(0, 1)
    circuit.ccx(0, 1, 2)
    assert Operator(transpile(circuit, optimization_level=level, **STAGES)) == Operator(circuit)


@pytest.mark.parametrize("is_zero", [False, True])
def test_the_stages_follow_qubits_initially_zero(is_zero):
    circuit = QuantumCircuit(6)
    circuit.h(range(4))
    circuit.mcx([0, 1, 2], 3)
    keywords = {"optimization_level": 1, "qubits_initially_zero": is_zero}
    result = transpile(circuit, **STAGES, **keywords)
    assert_same(circuit, result, clean=[4, 5] if is_zero else [])
    assert t_count(result) <= t_count(transpile(circuit, basis_gates=DEFAULT_GATES, **keywords))


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ({"clean": 2}, "clean must be a list"),
        ({"clean": "2"}, "clean must be a list"),
        ({"clean": [-1]}, "clean must be a list"),
        ({"clean": [True, False]}, "clean must be a list"),
        ({"clean": [1, 1]}, "twice"),
        ({"clean": np.array([4]), "ancillas": 1}, "clean names the qubit 4, but the circuit has 4"),
        ({"ancillas": -1}, "ancillas must be a whole number"),
        ({"ancillas": [4]}, "ancillas must be a whole number"),
        ({"ancillas": 2, "coupling_map": CouplingMap.from_line(5)}, "the device has 5; give ancillas=1 at most"),
        ({"ancillas": 1, "target": Target.from_configuration(DEFAULT_GATES, 4)}, "the device has 4"),
    ],
)
def test_the_pass_refuses(options, text):
    with pytest.raises(InvalidInputError, match=text):
        run_pass(three_controls(), **options)


def test_the_pass_adds_no_ancillas_after_a_layout():
    with pytest.raises(InvalidInputError, match="once a layout is set"):
        PassManager([SetLayout([0, 1, 2, 3]), QuokkaResynthesis(ancillas=1)]).run(three_controls())


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ({"clean": [0]}, "takes no clean"),
        ({"qubits_initially_zero": [0]}, "must be True or False"),
        ({"ancillas": 1.5}, "ancillas must be a whole number"),
        ({"ancillas": 2, "coupling_map": CouplingMap.from_line(5)}, "the device has 5"),
    ],
)
def test_the_preset_refuses(options, text):
    with pytest.raises(InvalidInputError, match=text):
        generate_quokka_pass_manager(**options).run(three_controls())
