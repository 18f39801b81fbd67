"""The stage beside Qiskit's own, on seeded random circuits, bases and Targets."""

import logging
import random

import pytest
import qiskit
from helpers import DEFAULT_GATES, GATES, assert_equal, infidelity, parse, random_word, steps_of, t_count
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, IfElseOp, Parameter
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit.transpiler import Target, TranspilerError

from qiskit_quokka import InvalidInputError, QuokkaError, QuokkaResynthesis

BASES = [
    DEFAULT_GATES,
    ("h", "t", "cx"),
    ("h", "s", "sdg", "x", "z", "t", "tdg", "cz"),
    ("h", "s", "cx"),
    ("h", "x", "t", "tdg", "cx", "ccx"),
    ("x", "rz", "cx"),
    ("u", "t", "cx"),
    ("u", "cx", "ccx"),
    ("rz", "sx", "x", "cz"),
    ("rx", "ry", "rxx"),
]
LINE = [(0, 1), (1, 0), (1, 2), (2, 1)]
EVERYWHERE = [(0,), (1,), (2,)]


def target_of(places, gates=GATES):
    target = Target(num_qubits=3)
    for name, on in places.items():
        target.add_instruction(gates[name], dict.fromkeys(on))
    target.add_instruction(IfElseOp, name="if_else")
    return target


CLIFFORDS = dict.fromkeys(["h", "s", "sdg"], EVERYWHERE)
ONE_T = target_of({**CLIFFORDS, "t": [(0,)], "tdg": [(0,)], "cx": LINE})
TWO_KINDS = target_of({**CLIFFORDS, "t": EVERYWHERE, "tdg": EVERYWHERE, "cx": LINE[:2], "cz": LINE[2:]})


def random_target(generator):
    common, rare = generator.choice([(["h", "s", "sdg"], ["t", "tdg", "x"]), (["rz", "sx"], ["x", "t", "h"])])
    places = dict.fromkeys(common, EVERYWHERE)
    for name in rare:
        places[name] = generator.sample(EVERYWHERE, generator.randint(1, 3))
    for pair in (LINE[:2], LINE[2:]):
        name = generator.choice(["cx", "cz", "ecr"])
        places[name] = places.get(name, []) + generator.sample(pair, generator.randint(1, 2))
    return target_of(places)


def word_on(target, generator, size):
    circuit = QuantumCircuit(3)
    choices = [(gate, on) for gate, on in target.instructions if on and not gate.params]
    for gate, on in generator.choices(sorted(choices, key=lambda choice: (choice[0].name, choice[1])), k=size):
        circuit.append(gate, on)
    return circuit


def with_a_branch(first, body):
    circuit = QuantumCircuit(3, 1)
    circuit.compose(first, inplace=True)
    with circuit.if_test((0, 1)):
        circuit.compose(body, inplace=True)
    return circuit


def parts(circuit, physical=(0, 1, 2)):
    yield circuit, physical
    for instruction, (_, qubits) in zip(circuit.data, steps_of(circuit), strict=True):
        for body in getattr(instruction.operation, "blocks", ()):
            yield from parts(body, [physical[qubit] for qubit in qubits])


def fits(circuit, target):
    return all(
        target.instruction_supported(name, tuple(physical[qubit] for qubit in qubits))
        for part, physical in parts(circuit)
        for name, qubits in steps_of(part)
    )


def branch_taken(circuit):
    flat = QuantumCircuit(circuit.qubits, global_phase=circuit.global_phase)
    for instruction in circuit.data:
        if instruction.is_control_flow():
            flat.compose(branch_taken(instruction.operation.blocks[0]), instruction.qubits, inplace=True)
        else:
            flat.append(instruction)
    return flat


def compare(circuit, level, **place):
    """Our result and Qiskit's, once ours is seen to be right and no worse. None where Qiskit fails."""
    options = {"optimization_level": level, "seed_transpiler": 0, **place}
    try:
        usual = transpile(circuit, **options)
    except TranspilerError:
        return None
    ours = transpile(circuit, optimization_method="quokka", **options)
    flat = branch_taken(ours)
    flat._layout = ours.layout
    assert infidelity(Operator.from_circuit(flat), branch_taken(circuit)) < 1e-8
    if target := place.get("target"):
        if not fits(usual, target):
            return None
        assert fits(ours, target)
    basis = set(target.operation_names if target else place["basis_gates"])
    costly = QuantumCircuit.num_nonlocal_gates if basis & {"rz", "u", "rx"} else t_count
    for (our_part, _), (usual_part, _) in zip(parts(ours), parts(usual), strict=True):
        assert set(our_part.count_ops()) <= {*basis, "if_else"}
        assert our_part.depth() <= usual_part.depth()
        assert costly(our_part) <= costly(usual_part)
    return ours, usual


def compare_on_a_basis(seed):
    generator, basis = random.Random(seed), BASES[seed % len(BASES)]
    gates = basis if generator.random() < 0.5 else (*DEFAULT_GATES, "cz", "x", "ccx")
    circuit = random_word(seed, 3, generator.randint(3, 14), gates)
    if generator.random() < 0.4:
        circuit = with_a_branch(circuit, random_word(seed + 1, 3, 8, gates))
    return compare(circuit, generator.randrange(4), basis_gates=list(basis))


def compare_on_a_target(seed):
    generator = random.Random(seed)
    target = random_target(generator)
    circuit = word_on(target, generator, 16) if seed % 3 else random_word(seed, 3, 10)
    if generator.random() < 0.4:
        circuit = with_a_branch(circuit, word_on(target, generator, 8))
    return compare(circuit, generator.randrange(4), target=target, initial_layout=[0, 1, 2] if seed % 2 else None)


@pytest.mark.parametrize("comparison", [compare_on_a_basis, compare_on_a_target])
def test_never_worse_than_qiskit(comparison):
    results = [result for seed in range(40) if (result := comparison(seed))]
    assert len(results) >= 25
    assert sum(ours.depth() < usual.depth() for ours, usual in results) >= 5


@pytest.mark.parametrize("seed", range(4))
def test_the_layout_is_that_of_the_route_that_won(seed):
    target = GenericBackendV2(3, coupling_map=[[0, 1], [1, 2], [2, 0]], seed=seed).target
    assert compare(random_word(seed, 3, 20), 3, target=target)


@pytest.mark.parametrize("target", [ONE_T, TWO_KINDS])
@pytest.mark.parametrize("seed", range(4))
def test_a_target_whose_qubits_differ(target, seed):
    circuit = word_on(target, random.Random(seed), 30)
    assert compare(circuit, seed, target=target, initial_layout=[0, 1, 2])
    result = QuokkaResynthesis(target=target, effort=1)(circuit)
    assert fits(result, target)
    assert result.depth() < circuit.depth()
    assert_equal(result, circuit)


@pytest.mark.parametrize(("target", "text"), [(ONE_T, "t 1"), (ONE_T, "ccx 0 1 2"), (TWO_KINDS, "cx 1 2")])
def test_the_pass_refuses_what_it_cannot_fit(target, text):
    with pytest.raises(QuokkaError, match=r"target has no|no path between"):
        QuokkaResynthesis(target=target)(parse(text, 3))


def test_only_custom_gates():
    gates = {"a": Gate("a", 1, []), "b": Gate("b", 1, []), "c": Gate("c", 2, [])}
    places = {"a": EVERYWHERE, "b": EVERYWHERE, "c": LINE}
    opaque = target_of(places, gates)
    circuit = word_on(opaque, random.Random(0), 30)
    result = transpile(circuit, target=opaque, optimization_method="quokka", optimization_level=1)
    assert result.count_ops() == circuit.count_ops()
    with pytest.raises(InvalidInputError, match="no gate with a known matrix"):
        QuokkaResynthesis(target=opaque)
    gates = {name: Gate(name, gate.num_qubits, []) for name, gate in gates.items()}
    for name, text in {"a": "h 0", "b": "t 0", "c": "cx 0 1"}.items():
        gates[name].definition = parse(text, gates[name].num_qubits)
    target = target_of(places, gates)
    ours, usual = compare(word_on(target, random.Random(0), 30), 1, target=target)
    assert ours.depth() < usual.depth()


@pytest.mark.parametrize("basis", [DEFAULT_GATES, (*DEFAULT_GATES, "cs")])
def test_a_body_is_shortened(basis):
    if basis == DEFAULT_GATES and qiskit.__version__.startswith("2.5."):
        pytest.skip("Qiskit 2.5 cannot translate control flow to a Clifford+T basis")
    circuit = with_a_branch(QuantumCircuit(3), parse("ccx 0 1 2", 3))
    ours, usual = compare(circuit, 2, basis_gates=list(basis))
    assert branch_taken(ours).depth() < branch_taken(usual).depth()


@pytest.mark.parametrize("basis", [["rz", "sx", "cx"], None])
def test_loops_and_parameters_pass_without_a_warning(basis, caplog):
    circuit = QuantumCircuit(2, 1)
    circuit.rz(Parameter("a"), 0)
    with circuit.for_loop(range(3)):
        circuit.rz(0.3, 1)
        with circuit.if_test((0, 1)):
            circuit.h(1)
    with circuit.while_loop((0, 1)):
        circuit.measure(0, 0)
    with circuit.box():
        circuit.cx(0, 1)
    with caplog.at_level(logging.WARNING, "qiskit_quokka"):
        result = transpile(circuit, basis_gates=basis, optimization_method="quokka")
    assert result.parameters == circuit.parameters
    assert not caplog.records
