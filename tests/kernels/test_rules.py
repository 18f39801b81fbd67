"""Each global rule by itself, against Qiskit's Operator, phase included."""

import numpy as np
import pytest
from circuit_helpers import circuit_of, core_circuit, packed
from helpers import assert_equal, pairs_of, parse, random_word, t_count
from qiskit import QuantumCircuit

from qiskit_quokka.ir.circuit import Circuit, Gate
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.ir.operations import PauliRotation
from qiskit_quokka.kernels.packed import PackedCircuit
from qiskit_quokka.kernels.rules import Nodes, Phase, fold, gather, push_paulis, schedule
from qiskit_quokka.limits import Deadline

LINE = [(0, 1), (2, 1), (2, 3), (3, 2)]
every_seed = pytest.mark.parametrize("seed", range(12))


def gathered(circuit, edges=None):
    return gather(Nodes.of(packed(circuit)), edges, 3)


def phases_of(nodes):
    return [node for node in nodes if isinstance(node, Phase)]


@every_seed
def test_gathering_keeps_the_operator(seed):
    circuit, widest = core_circuit(seed), 1 + seed % 3
    nodes = gather(Nodes.of(packed(circuit)), None, widest)
    assert_equal(circuit_of(nodes, 4), circuit)
    assert max(len(phase.wires) for phase in phases_of(nodes)) <= widest
    assert len(nodes.rows) < circuit.size()


def test_gathering_finds_a_phase_on_a_parity():
    assert list(gathered(parse("cx 0 2;cx 1 2;h 0;h 0;t 2;cx 0 2;cx 1 2", 3))) == [Phase((0, 1, 2), 1)]


@every_seed
def test_folding_keeps_the_operator(seed):
    circuit = core_circuit(seed)
    nodes = fold(gathered(circuit), None, 3)
    assert_equal(circuit_of(nodes, 4), circuit)
    assert sum(phase.eighths % 2 for phase in phases_of(nodes)) <= t_count(circuit)


@every_seed
def test_folding_merges_across_any_cliffords(seed):
    cliffords = random_word(seed, 4, 40, ("h", "cx"))
    circuit = parse("t 0", 4).compose(cliffords).compose(cliffords.inverse()).compose(parse("t 0", 4))
    assert phases_of(fold(Nodes.of(packed(circuit)), None, 3)) == [Phase((0,), 2)]


def test_folding_sees_a_string_come_back_with_a_minus_sign():
    circuit = parse("t 0;h 1;cx 1 0;h 1;cx 1 0;h 1;cx 1 0;h 1;cx 1 0;t 0", 2)
    assert_equal(circuit_of(fold(Nodes.of(packed(circuit)), None, 3), 2), circuit)


def test_folding_stays_right_past_the_rotations_that_it_remembers():
    circuit = parse("t 0;" + "h 1;t 1;" * 17_000 + "t 0;cx 0 1;t 0;t 1", 2)
    word = schedule(fold(Nodes.of(packed(circuit)), None, 1), None, None).unpacked()
    assert_equal(
        CORE.matrix_of(word.operations, 2) * np.exp(1j * word.phase),
        CORE.matrix_of(packed(circuit).unpacked().operations, 2),
    )


@every_seed
def test_folding_inexact_phases(seed):
    angles, circuit, steps = np.random.default_rng(seed).uniform(-8, 8, 6), QuantumCircuit(3), []
    for number, eighths in enumerate(angles):
        between = random_word(f"{seed} {number}", 3, 2, ("h", "cx", "cx", "t"))
        circuit.compose(between, inplace=True)
        circuit.p(eighths * np.pi / 4, 0)
        steps += [*packed(between).unpacked().operations, PauliRotation.phase_gate(0, eighths * np.pi / 4)]
    nodes = Nodes.of(PackedCircuit.of(Circuit(steps), CORE))
    assert_equal(circuit_of(push_paulis(fold(nodes, None, 1)), 3), circuit)


@every_seed
def test_pushing_paulis_keeps_the_operator(seed):
    circuit = core_circuit(seed)
    assert_equal(circuit_of(push_paulis(fold(gathered(circuit), None, 3)), 4), circuit)


def test_paulis_cancel_on_their_way_to_the_end():
    nodes = fold(gathered(parse("s 0;s 0;h 0;t 0;h 0;s 0;s 0", 1)), None, 3)
    assert list(push_paulis(nodes)) == [Gate("h", (0,)), Phase((0,), 7), Gate("h", (0,))]


@every_seed
@pytest.mark.parametrize("urgency", [None, 0.01, 1])
def test_scheduling_keeps_the_operator(seed, urgency):
    circuit = core_circuit(seed)
    assert_equal(circuit_of(schedule(gathered(circuit), None, urgency), 4), circuit)


@pytest.mark.parametrize("seed", range(0, 12, 2))
def test_scheduling_keeps_to_the_edges(seed):
    circuit = core_circuit(seed, edges=LINE)
    result = circuit_of(schedule(gathered(circuit, frozenset(LINE)), frozenset(LINE), 0.5), 4)
    assert_equal(result, circuit)
    assert pairs_of(result) <= set(LINE)


def test_scheduling_starts_the_longest_path_first():
    circuit = parse("cx 0 1;cx 0 2;h 2;t 2;h 2", 3)
    assert [schedule(gathered(circuit), None, urgency).cost.depth for urgency in (None, 0.5)] == [5, 4]


def test_a_parity_that_the_edges_cannot_form_has_no_schedule():
    assert schedule(gathered(parse("cx 0 1;t 1;cx 0 1", 2)), frozenset(), 0.5) is None


@pytest.mark.parametrize("rule", [gather, fold, schedule])
def test_a_deadline_ends_a_rule(rule):
    with pytest.raises(TimeoutError):
        rule(gathered(core_circuit(0)), None, 1, Deadline.after(0))
