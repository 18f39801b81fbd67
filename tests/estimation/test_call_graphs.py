"""Reading, merging and cutting keep the unitary, and their totals bound those of the circuit that they stand for."""

import random

import pytest
from helpers import infidelity, parse
from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, ControlModifier, InverseModifier, PowerModifier
from qiskit.quantum_info import Operator
from repetitions import in_loop, nested, unrolled

from qiskit_quokka.estimation import cutting, reading
from qiskit_quokka.estimation.call_graph import CallGraph, written_out
from qiskit_quokka.estimation.jobs import jobs_of
from qiskit_quokka.estimation.powers import Merger
from qiskit_quokka.estimation.reading import Reader
from qiskit_quokka.estimation.totals import of_circuit, of_job
from qiskit_quokka.frontend.definitions import holding
from qiskit_quokka.ir.budget import angle_of


@pytest.fixture(autouse=True)
def _small_blocks(monkeypatch):
    monkeypatch.setattr(cutting, "BLOCK_SIZE", 8)
    monkeypatch.setattr(cutting, "_SIZE_PER_QUBIT", 2)
    monkeypatch.setattr(reading, "_LARGEST_MODIFIED", 4)


def random_program(rng, width, levels):
    """With calls and loops on shuffled wires, and the same as plain gates."""
    circuit, flat = QuantumCircuit(width), QuantumCircuit(width)
    for _ in range(rng.randint(2, 4)):
        wires = rng.sample(range(width), rng.randint(2, width))
        if not levels or rng.random() < 0.3:
            piece = plain = parse(rng.choice(["h 0", "t 0", "cx 0 1", "tdg 1", "s 0"]), len(wires))
        else:
            (body, plain), turns = random_program(rng, len(wires), levels - 1), rng.randint(0, 6)
            ways = [in_loop, unrolled] + ([] if body.has_control_flow_op() else [QuantumCircuit.repeat])
            piece, plain = rng.choice(ways)(body, turns), unrolled(plain, turns)
        circuit.compose(piece, wires, inplace=True)
        flat.compose(plain, wires, inplace=True)
    return circuit, flat


@pytest.mark.parametrize("seed", range(25))
def test_blocks_stand_for_the_unrolled_circuit(seed):
    circuit, flat = random_program(random.Random(seed), 4, 3)
    graph = CallGraph()
    cut = cutting.cut(Reader(graph).read(circuit), graph)
    assert Operator(written_out(cut.root)) == Operator(flat)

    jobs, totals = jobs_of(cut, frozenset(), lambda _, zeros: zeros), {}
    for job in jobs:
        is_block = job.steps is None
        whole = totals[job] = of_circuit(plain_gates(written_out(job.body))) if is_block else of_job(job, totals)
    counts = flat.count_ops()
    assert (whole.t_count, whole.cx_count) == (counts.get("t", 0) + counts.get("tdg", 0), counts.get("cx", 0))
    assert sum(uses * totals[job].t_count for job, uses in jobs.items() if job.steps is None) == whole.t_count
    assert flat.depth() <= whole.depth <= flat.size()
    assert flat.depth(lambda each: each.name in ("t", "tdg")) <= whole.t_depth <= whole.t_count


def plain_gates(circuit):
    while defined := [each.name for each in circuit.data if not each.is_standard_gate()]:
        circuit = circuit.decompose(defined)
    return circuit


@pytest.mark.parametrize(
    "modifiers",
    [
        [InverseModifier()],
        [ControlModifier(2, 1)],
        [PowerModifier(-3), ControlModifier(1, 0)],
        [ControlModifier(1), InverseModifier(), PowerModifier(2)],
        [PowerModifier(0)],
    ],
)
def test_modifiers_reach_into_a_large_body_and_its_phase(modifiers):
    body = parse("h 0; cx 0 1; t 1; sx 0", 2)
    body.global_phase = 0.3
    gate = AnnotatedOperation(nested(body, 3, 2).to_gate(), modifiers)
    assert Operator(written_out(Reader(CallGraph()).read(holding(gate)))) == Operator(gate)


def test_gates_of_one_name_are_told_apart_and_copies_are_not():
    circuit = QuantumCircuit(1)
    for angle, name in ((0.1, "step"), (0.2, "step"), (0.3, "other"), (0.1, "other")):
        body = QuantumCircuit(1, name=name)
        body.rz(angle, 0)
        circuit.append(body.to_gate(), [0])
    first, second, _, copy = (part.body for part in Reader(CallGraph()).read(circuit).parts)
    assert first is copy
    assert first is not second


def test_a_loop_that_was_written_out_is_found():
    body = parse("cx 0 1; t 1; cx 0 1; h 0; h 1", 2)
    (loop,) = Reader(CallGraph()).read(unrolled(body, 500)).parts
    assert loop.times == 500


def with_rotations(width, *gates):
    circuit = QuantumCircuit(width)
    for name, *arguments in gates:
        getattr(circuit, name)(*arguments)
    return circuit


@pytest.mark.parametrize(
    ("body", "is_merged"),
    [
        (with_rotations(3, ("rzz", 0.1, 0, 1), ("cp", 0.7, 1, 2), ("t", 2), ("s", 0)), True),
        (with_rotations(3, ("rxx", 0.1, 0, 1), ("ryy", 0.3, 0, 1), ("rzz", 0.2, 0, 1), ("ry", 0.4, 2)), True),
        (with_rotations(3, ("cx", 0, 1), ("cx", 1, 2), ("rz", 0.3, 2), ("x", 0)), True),
        (with_rotations(3, ("rx", 0.1, 0), ("rzz", 0.2, 0, 1), ("u", 1, 2, 3, 2)), True),
        (parse("cx 0 1; cx 1 2; cx 2 0; t 0", 3), True),
        (with_rotations(3, ("rx", 0.1, 1), ("rzz", 0.2, 0, 1), ("rzz", 0.2, 1, 2)), False),
        (parse("h 0; t 0", 1), False),
    ],
)
def test_merged_turns_are_the_power_within_their_deviation(body, is_merged):
    graph = CallGraph()
    reader, turns = Reader(graph), 1003
    root = Merger(graph, reader, 64, may_round=True).merged(reader.read(in_loop(body, turns)))
    assert (root.size < turns) == is_merged
    missed = infidelity(Operator(written_out(root)).data, Operator(body).power(turns).data)
    assert angle_of(max(0, missed - 1e-12)) <= root.deviation < 1e-9


def test_a_block_holds_one_object_for_the_copies_of_a_gate():
    circuit = nested(parse("h 0; t 0", 1), 3, 3)
    written = written_out(Reader(CallGraph()).read(circuit))
    calls = [each.operation for each in written.data[0].operation.definition.data]
    assert len(set(map(id, calls))) == 1
    assert Operator(written) == Operator(circuit)
