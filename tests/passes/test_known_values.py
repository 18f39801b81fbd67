"""Known zeros, against Qiskit's simulation on superpositions of the allowed inputs."""

import random

import pytest
from helpers import pairs_of, parse, t_count
from qiskit import QuantumCircuit
from qiskit.circuit.library import MCXGate
from qiskit.quantum_info import Operator
from spare_helpers import assert_right, compiled

GATES = {"x": 1, "y": 1, "h": 1, "t": 1, "cx": 2, "cz": 2, "cs": 2, "ch": 2, "swap": 2, "ccx": 3, "ccz": 3, "cswap": 3}


@pytest.mark.parametrize(
    ("text", "clean", "most"),
    [
        ("ccx 0 1 2", [2], 4),
        ("ccx 0 1 2", [0], 0),
        ("x 0;ccx 0 1 2", [0], 0),
        ("cswap 0 1 2", [1], 4),
        ("cswap 0 1 2", [2], 4),
        ("ccx 0 1 2;cx 2 3;h 3;ccx 0 1 2;ccx 0 3 2", [2], 12),
    ],
)
def test_a_known_value_saves_t_gates(text, clean, most):
    assert t_count(assert_right(parse(text, 4), clean)) <= most


@pytest.mark.parametrize("seed", range(60))
def test_random_circuits_that_compute_and_uncompute(seed):
    generator, circuit = random.Random(seed), QuantumCircuit(7)
    for _ in range(3):
        parts = [QuantumCircuit(7), QuantumCircuit(7)]
        for part, names in zip(parts, (["x", "cx", "ccx", "ccx", "cswap", "mcx"], [*GATES, "mcx"]), strict=True):
            for name in generator.choices(names, k=3):
                if name == "mcx":
                    part.append(MCXGate(3, ctrl_state=generator.randrange(8)), generator.sample(range(7), 4))
                else:
                    getattr(part, name)(*generator.sample(range(7), GATES[name]))
        circuit.compose(parts[0].compose(parts[1]).compose(parts[0].inverse()), inplace=True)
    assert_right(circuit, generator.sample(range(7), generator.randint(1, 4)))


def test_a_matrix_on_a_zero_needs_only_some_columns():
    circuit, inexact = QuantumCircuit(3), QuantumCircuit(2)
    inexact.cry(0.7, 0, 1)
    circuit.unitary(Operator(inexact.compose(parse("h 0;cx 0 1;t 1", 2))), [2, 0])
    circuit.rz(0.3, 1)
    circuit.cp(0.2, 1, 0)
    assert t_count(assert_right(circuit, [1, 2])) == 1


@pytest.mark.parametrize(("text", "clean"), [("ccx 0 1 2", [2]), ("mcx", [4]), ("mcx", [])])
def test_spare_qubits_on_a_line(text, clean):
    circuit, line = QuantumCircuit(5), [edge for a in range(4) for edge in ((a, a + 1), (a + 1, a))]
    circuit.mcx([0, 1, 2], 3) if text == "mcx" else circuit.compose(parse(text, 5), inplace=True)
    assert pairs_of(assert_right(circuit, clean, coupling_map=line)) <= set(line)


def wide_x(before=lambda circuit: None):
    circuit = QuantumCircuit(10, 1)
    before(circuit)
    circuit.mcx(list(range(8)), 8)
    return circuit


CLEAN_COST = 8 * 8 - 9


def test_a_reset_makes_a_qubit_clean_and_a_gate_makes_it_dirty():
    assert t_count(compiled(wide_x(lambda circuit: circuit.reset(9)), [])) == CLEAN_COST
    assert t_count(compiled(wide_x(lambda circuit: circuit.measure(9, 0)), [9])) == CLEAN_COST
    assert t_count(compiled(wide_x(lambda circuit: circuit.cx(0, 9)), [9])) > CLEAN_COST


def test_an_uncomputed_qubit_is_clean_again_unless_its_source_has_changed():
    def around(middle):
        return wide_x(lambda circuit: circuit.compose(parse(f"cx 0 9;{middle};cx 0 9", 10), inplace=True))

    assert t_count(assert_right(around("cz 9 1;h 1"), [9])) == CLEAN_COST
    assert t_count(assert_right(around("h 0"), [9])) > CLEAN_COST


@pytest.mark.parametrize(("spoils", "jumps"), [(False, False), (True, False), (True, True)])
def test_a_loop_has_only_the_zeros_that_its_body_keeps(spoils, jumps):
    circuit = QuantumCircuit(10, 1)
    with circuit.for_loop(range(2)):
        circuit.mcx(list(range(8)), 8)
        circuit.cx(0, 9) if spoils else circuit.cz(0, 9)
        if jumps:
            with circuit.if_test((0, 1)):
                circuit.continue_loop()
            circuit.reset(9)
    (loop,) = compiled(circuit, [9]).data
    assert (t_count(loop.operation.blocks[0]) == CLEAN_COST) is not spoils


def test_a_reset_in_a_branch_does_not_count_after_it():
    def perhaps_reset(circuit):
        with circuit.if_test((0, 1)):
            circuit.reset(9)

    assert t_count(compiled(wide_x(perhaps_reset), [])) > CLEAN_COST
