"""Dynamic circuits, and the instructions that bound the blocks."""

import random

import numpy as np
import pytest
from helpers import DEFAULT_GATES, assert_equal, infidelity, pairs_of, parse, random_word, steps_of, t_count
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.classical import expr
from qiskit.quantum_info import Operator
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis

EDGES = [(0, 1), (1, 2), (3, 2), (3, 0)]


def run(circuit, **options):
    return PassManager([QuokkaResynthesis(**options)]).run(circuit)


def branches(circuit, qubits, clbits, states):
    """Maps each history, the outcomes on each qubit and the classical bits, to its Kraus operator."""
    states = {key: operator * np.exp(1j * circuit.global_phase) for key, operator in states.items()}
    for step in circuit.data:
        on = [qubits[circuit.find_bit(bit).index] for bit in step.qubits]
        into = [clbits[circuit.find_bit(bit).index] for bit in step.clbits]
        before, states = states, {}
        for (outcomes, bits), operator in before.items():
            if step.name in ("measure", "reset"):
                for value in (0, 1):
                    kraus = np.outer(np.eye(2)[value * (step.name == "measure")], np.eye(2)[value])
                    seen = tuple(past + (value,) * (qubit == on[0]) for qubit, past in enumerate(outcomes))
                    written = tuple(value if place in into else bit for place, bit in enumerate(bits))
                    states[seen, written] = operator.compose(kraus, on)
            elif step.name == "if_else":
                bit, value = step.operation.condition
                body = step.operation.params[int(bits[clbits[circuit.find_bit(bit).index]] != value)]
                state = {(outcomes, bits): operator}
                states |= state if body is None else branches(body, on, into, state)
            else:
                states[outcomes, bits] = operator if step.name == "barrier" else operator.compose(step.operation, on)
    return states


def instrument(circuit):
    return branches(circuit, range(4), range(2), {(((),) * 4, (0, 0)): Operator(np.eye(16))})


def all_steps(circuit, qubits):
    for step, (name, places) in zip(circuit.data, steps_of(circuit), strict=True):
        yield name, tuple(qubits[place] for place in places)
        for body in getattr(step.operation, "blocks", ()):
            yield from all_steps(body, [qubits[place] for place in places])


def random_dynamic(seed):
    generator, circuit = random.Random(seed), QuantumCircuit(4, 2)

    def add_gates(size):
        for name, qubits in steps_of(random_word(generator.random(), 4, size, (*DEFAULT_GATES, "cx"), EDGES)):
            getattr(circuit, name)(*qubits)

    for kind in generator.sample(["measure", "measure", "reset", "barrier", "rz", "if", "if"], 7):
        add_gates(10)
        qubit, bit = generator.randrange(4), generator.randrange(2)
        if kind == "if":
            with circuit.if_test((circuit.clbits[bit], generator.randrange(2))) as otherwise:
                add_gates(6)
            with otherwise:
                add_gates(3)
        else:
            getattr(circuit, kind)(*{"measure": (qubit, bit), "rz": (0.3, qubit)}.get(kind, (qubit,)))
    return circuit


@pytest.mark.parametrize("seed", range(16))
def test_random_dynamic_circuits(seed):
    circuit = random_dynamic(seed)
    result = run(circuit, coupling_map=EDGES if seed % 2 else None, effort=1 + seed // 12)
    expected, found = instrument(circuit), instrument(result)
    assert found.keys() == expected.keys()
    for history, operator in expected.items():
        assert_equal(found[history], operator)
    assert result.depth() <= circuit.depth()
    assert t_count(result) <= t_count(circuit)
    assert seed % 2 == 0 or {on for name, on in all_steps(result, range(4)) if name == "cx"} <= set(EDGES)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [("barrier", ()), ("delay", (100,)), ("reset", ()), ("rz", (0.3,)), ("rz", (Parameter("a"),))],
)
def test_nothing_crosses_a_bound(name, arguments):
    circuit = parse("h 0;t 0", 1)
    getattr(circuit, name)(*arguments, 0)
    circuit.compose(parse("tdg 0;h 0", 1), inplace=True)
    assert run(circuit) == circuit


@pytest.mark.parametrize("epsilon", [0, 1e-2])
@pytest.mark.parametrize("name", ["cp", "crx", "cry", "crz"])
def test_a_controlled_rotation_with_a_parameter_stays(name, epsilon):
    circuit = QuantumCircuit(2)
    getattr(circuit, name)(Parameter("a"), 0, 1)
    assert run(circuit, epsilon=epsilon) == circuit


@pytest.mark.parametrize("entangler", ["cz", "ecr", "iswap", "ch"])
@pytest.mark.parametrize("text", ["cz 0 2", "ecr 2 0", "iswap 0 2", "ch 0 2", "cs 2 0"])
def test_a_gate_off_the_map_is_bridged_without_cx_in_the_set(entangler, text):
    gates, circuit = ["h", "s", "t", "tdg", entangler], parse(text, 3)
    result = run(circuit, gate_set=gates, coupling_map=[(0, 1), (1, 2)], effort=0)
    assert_equal(result, circuit)
    assert set(result.count_ops()) <= set(gates)
    assert pairs_of(result) <= {(0, 1), (1, 2)}


def test_a_gate_off_the_map_stays_if_the_set_cannot_bridge_it():
    circuit = parse("cz 0 2", 3)
    assert run(circuit, gate_set=["t", "cz"], coupling_map=[(0, 1), (1, 2)]) == circuit


def test_parameters_in_a_composite_gate_stay_unbound():
    inner, angle = parse("h 0;h 0;cx 0 1", 2), Parameter("a")
    inner.rx(angle, 1)
    inner.global_phase = angle
    circuit = QuantumCircuit(2)
    circuit.append(inner.to_gate(), [1, 0])
    result = run(circuit)
    assert steps_of(result) == [("cx", (1, 0)), ("rx", (0,))]
    assert_equal(result.assign_parameters([0.7]), circuit.assign_parameters([0.7]))


def test_loops_switches_and_variables():
    circuit = QuantumCircuit(3, 2)
    flag = circuit.add_var("flag", False)
    circuit.measure(0, 0)
    circuit.store(flag, expr.lift(circuit.clbits[0]))
    with circuit.while_loop(flag):
        circuit.t([2, 2])
        with circuit.for_loop(range(3)):
            circuit.h([1, 1])
            circuit.cx(2, 1)
        circuit.store(flag, False)
    with circuit.switch(circuit.cregs[0]) as case, case(1):
        circuit.z(1)
    result = run(circuit)
    assert [name for name, _ in steps_of(result)] == [name for name, _ in steps_of(circuit)]
    gates = [step for step in all_steps(result, range(3)) if step[0] in DEFAULT_GATES]
    assert gates[:2] == [("s", (2,)), ("cx", (2, 1))]
    assert [qubits for _, qubits in gates[2:]] == [(1,), (1,)]


def test_a_loop_spends_the_budget_once_for_each_turn():
    circuit = QuantumCircuit(1)
    with circuit.for_loop(range(20)):
        circuit.rz(0.01, 0)
    body = run(circuit, epsilon=1e-3).data[0].operation.blocks[0]
    assert set(body.count_ops()) <= set(DEFAULT_GATES)
    assert infidelity(Operator(body).power(20), Operator(circuit.data[0].operation.blocks[0]).power(20)) <= 1e-3
