import math

import dill
import pytest
from helpers import DEFAULT_GATES, GATES, assert_equal, infidelity, pairs_of, parse, random_word, steps_of
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap, StagedPassManager, Target, generate_preset_pass_manager

from qiskit_quokka import ImpossibleError, InvalidInputError, generate_quokka_pass_manager

every_level = pytest.mark.parametrize("level", range(4))
LINE = [[0, 1], [2, 1], [2, 3]]


def mixed():
    circuit = parse("h 0;ccx 0 1 2;swap 0 3", 4)
    circuit.cp(0.7, 1, 3)
    circuit.ry(1.2, 2)
    return circuit


def assert_within(manager, circuit, epsilon):
    result = manager.run(circuit)
    assert 0 < infidelity(Operator.from_circuit(result), circuit) <= manager.property_set["quokka"]["infidelity_bound"]
    assert manager.property_set["quokka"]["infidelity_bound"] <= epsilon
    return result


@pytest.mark.parametrize(("level", "coupling_map"), [(0, LINE), (1, LINE), (2, LINE), (2, None), (3, None)])
def test_one_epsilon_bounds_the_whole_circuit(level, coupling_map):
    manager = generate_quokka_pass_manager(level, 1e-3, coupling_map=coupling_map, seed_transpiler=0)
    assert isinstance(manager, StagedPassManager)
    result = assert_within(manager, mixed(), 1e-3)
    assert set(result.count_ops()) <= set(DEFAULT_GATES)
    assert coupling_map is None or pairs_of(result) <= set(map(tuple, LINE))


@every_level
def test_no_pass_of_qiskit_drops_a_small_rotation(level):
    circuit = QuantumCircuit(2)
    circuit.rz(2e-6, 0)
    circuit.cx(1, 0)
    circuit.rz(math.pi / 4 + 2e-6, 0)
    assert_within(generate_quokka_pass_manager(level, 1e-12, coupling_map=[[0, 1]]), circuit, 1e-12)


@every_level
@pytest.mark.parametrize("place", [{}, {"coupling_map": LINE, "initial_layout": [3, 2, 1, 0]}])
def test_the_layout_is_kept_as_qiskit_does(level, place):
    circuit, options = parse("h 0;cx 0 1;swap 1 2;t 1;cx 2 3", 4), {"seed_transpiler": 0, **place}
    ours = generate_quokka_pass_manager(level, **options).run(circuit)
    usual = generate_preset_pass_manager(level, basis_gates=list(DEFAULT_GATES), **options).run(circuit)
    assert_equal(Operator.from_circuit(ours), circuit)
    assert (ours.layout is None) == (usual.layout is None)
    if place:
        assert ours.layout.initial_index_layout() == usual.layout.initial_index_layout()
    elif ours.layout:
        assert ours.layout.final_index_layout() == usual.layout.final_index_layout()


def test_it_optimises_before_routing():
    manager = generate_quokka_pass_manager(1, coupling_map=LINE, initial_layout=range(4), seed_transpiler=0)
    result = manager.run(parse("cx 0 3;t 0;cx 0 3;cx 0 1", 4))
    assert result.layout.final_index_layout() == [0, 1, 2, 3]
    assert result.count_ops() == {"t": 1, "cx": 1}


@pytest.mark.parametrize("seed", range(3))
def test_a_circuit_that_fits_the_map_needs_no_routing(seed):
    line = CouplingMap.from_line(5)
    circuit = random_word(seed, 5, 60, ("cx", "cx", "cx", "t", "h"), list(line.get_edges()))
    manager = generate_quokka_pass_manager(coupling_map=line, initial_layout=range(5), routing_method="none")
    result = manager.run(circuit)
    assert result.depth() <= circuit.depth()
    assert_equal(result, circuit)


@pytest.mark.parametrize("pair_gates", [("cz", "cz", "cz"), ("cx", "cz", "cx")])
@pytest.mark.parametrize("extra", [(), ("cs",)])
def test_a_target(pair_gates, extra):
    target = Target(num_qubits=4)
    for name in ("h", "s", "sdg", "t", "tdg"):
        target.add_instruction(GATES[name], {(qubit,): None for qubit in range(4)})
    for name in sorted({*pair_gates, *extra}):
        pairs = [(a, a + 1) for a, gate in enumerate(pair_gates) if name in (gate, *extra)]
        target.add_instruction(GATES[name], {edge: None for pair in pairs for edge in (pair, pair[::-1])})
    result = assert_within(generate_quokka_pass_manager(1, 1e-3, target=target, seed_transpiler=0), mixed(), 1e-3)
    assert all(target.instruction_supported(*step) for step in steps_of(result))


@every_level
def test_a_backend_with_rotations_spends_no_epsilon(level):
    backend = GenericBackendV2(4, coupling_map=LINE, seed=0)
    result = generate_quokka_pass_manager(level, 1e-2, backend=backend, seed_transpiler=0).run(mixed())
    assert all(backend.target.instruction_supported(*step) for step in steps_of(result))
    assert infidelity(Operator.from_circuit(result), mixed()) < 1e-20


@every_level
def test_control_flow(level):
    circuit = QuantumCircuit(3, 1)
    circuit.h(0)
    circuit.measure(0, 0)
    with circuit.if_test((circuit.clbits[0], 1)):
        circuit.ccx(0, 1, 2)
    with circuit.for_loop(range(5)):
        circuit.rx(0.4, 1)
    manager = generate_quokka_pass_manager(level, 1e-3, coupling_map=LINE[:2], seed_transpiler=0)
    bodies = {step.name: step.operation.blocks[0] for step in manager.run(circuit).data if step.is_control_flow()}
    assert all(set(body.count_ops()) <= set(DEFAULT_GATES) for body in bodies.values())
    turns = [Operator(body).power(5) for body in (bodies["for_loop"], circuit.data[-1].operation.blocks[0])]
    assert infidelity(*turns) <= 1e-3


def test_lists_and_pickles():
    manager = generate_quokka_pass_manager(1, 1e-3, coupling_map=LINE, seed_transpiler=0)
    circuits = [mixed(), parse("ccx 0 1 3", 4)]
    expected = [manager.run(circuit) for circuit in circuits]
    assert manager.run(circuits, num_processes=2) == expected
    assert dill.loads(dill.dumps(manager)).run(circuits[0]) == expected[0]  # as Qiskit sends it to a process


@pytest.mark.parametrize(
    ("angle", "epsilon", "remedy"), [(0.3, 0, "Pass an epsilon"), (Parameter("a"), 1e-3, "Bind their parameters")]
)
def test_what_cannot_be_lowered_is_refused(angle, epsilon, remedy):
    circuit = QuantumCircuit(1)
    circuit.rz(angle, 0)
    with pytest.raises(ImpossibleError, match=f"1 rz. {remedy}"):
        generate_quokka_pass_manager(epsilon=epsilon).run(circuit)


@pytest.mark.parametrize(
    ("keywords", "text"),
    [
        ({"optimization_level": 4}, "optimization_level must be 0, 1, 2 or 3"),
        ({"epsilon": -1, "basis_gates": ["u", "cx"]}, "epsilon must be"),
        ({"approximation_degree": 0.9}, "approximation_degree=0.9 does not go with"),
        ({"translation_method": "synthesis"}, "translation_method='synthesis' does not go with"),
        ({"unitary_synthesis_plugin_config": {"epsilon": 0.1}}, "epsilon bounds all of the error"),
        ({"target": Target()}, "has no gates"),
    ],
)
def test_bad_keywords(keywords, text):
    with pytest.raises(InvalidInputError, match=text):
        generate_quokka_pass_manager(**keywords)


@every_level
def test_qubits_that_differ_get_no_t_gates_where_the_target_has_cs(level):
    target = Target(num_qubits=2)
    for name, places in {"h": [(0,), (1,)], "x": [(1,)], "cx": [(0, 1), (1, 0)], "cs": [(0, 1), (1, 0)]}.items():
        target.add_instruction(GATES[name], dict.fromkeys(places))
    circuit = parse("h 0;cs 0 1;x 1;cx 1 0", 2)
    result = generate_quokka_pass_manager(level, target=target, initial_layout=[0, 1]).run(circuit)
    assert_equal(Operator.from_circuit(result), circuit)
    assert all(target.instruction_supported(*step) for step in steps_of(result))


def test_a_controlled_rotation_makes_a_basis_of_rotations():
    circuit = parse("h 0", 2)
    circuit.cp(0.3, 0, 1)
    result = generate_quokka_pass_manager(1, epsilon=1e-2, basis_gates=["h", "t", "cx", "cp"]).run(circuit)
    assert_equal(result, circuit)
