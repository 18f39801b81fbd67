"""The SAT search on tableaus, against brute force with Qiskit's tableaus."""

import random
from itertools import permutations

import numpy as np
import pytest
from qiskit.quantum_info import Clifford

from qiskit_quokka.ir.circuit import Gate
from qiskit_quokka.ir.gate_set import GateSet
from qiskit_quokka.ir.tableaus import frame_of, linear_frame
from qiskit_quokka.limits import Deadline
from qiskit_quokka.search.boolean_depth import fit_clifford

PLENTY = 10**6
HARD_ROWS = [67, 88, 25, 53, 19, 79, 110]


def fit_linear(rows, *others):
    return fit_clifford(linear_frame(rows), GateSet.of(["cx"]), *others)


def line(width, both_ways=True):
    forward = {(wire, wire + 1) for wire in range(width - 1)}
    return frozenset(forward | {(b, a) for a, b in forward if both_ways})


def layers_of(gates):
    if not gates:
        return [[]]
    first, *rest = gates
    beside = [gate for gate in rest if not set(gate.wires) & set(first.wires)]
    return layers_of(rest) + [[first, *layer] for layer in layers_of(beside)]


def every_gate(gate_set, width, edges):
    return [
        Gate(member.key, wires)
        for member in gate_set.members
        for wires in permutations(range(width), member.gate.num_qubits)
        if edges is None or len(wires) == 1 or wires in edges
    ]


def qiskit_tableau(gates, gate_set, width):
    clifford = Clifford(np.eye(2 * width, dtype=bool))
    for gate in gates:
        clifford = clifford.compose(gate_set.by_key[gate.key].gate, list(gate.wires))
    return clifford


def reachable(gate_set, edges, spans):
    """Gates for each operator that fits the spans."""
    width = len(spans)
    found = {}
    reached = [([], frame_of([], gate_set, width))]
    for time in range(max(span.stop for span in spans)):
        allowed = [gate for gate in every_gate(gate_set, width, edges) if all(time in spans[w] for w in gate.wires)]
        for layer in layers_of(allowed):
            step = frame_of(layer, gate_set, width)
            for gates, frame in reached:
                after = frame.then(step)
                found.setdefault((*after.x_images, *after.z_images), (gates + layer, after))
        reached = list(found.values())
    return found


@pytest.mark.parametrize(
    ("names", "edges", "spans"),
    [
        (["cx"], None, [range(4)] * 3),
        (["cx"], line(3), [range(6)] * 3),
        (["cx"], line(4, both_ways=False), [range(5)] * 4),
        (["cx"], None, [range(3), range(1, 4), range(2, 4), range(2)]),
        (["cx", "swap", "x"], line(3), [range(3), range(3), range(1, 3)]),
        (["h", "s", "sdg"], None, [range(3)]),
        (["h", "s", "sdg", "cx"], None, [range(4), range(1, 4)]),
        (["h", "s", "cx"], line(3, both_ways=False), [range(3), range(3), range(2)]),
        (["sx", "s", "y", "cz"], None, [range(3)] * 2),
        (["h", "iswap", "ecr", "cy"], None, [range(3)] * 2),
    ],
)
def test_a_circuit_is_found_exactly_where_brute_force_has_one(names, edges, spans):
    gate_set, width, rng = GateSet.of(names), len(spans), random.Random(1)
    fitting = reachable(gate_set, edges, spans)
    alphabet = every_gate(gate_set, width, edges)
    inside = [gates for gates, _ in rng.sample(list(fitting.values()), min(25, len(fitting)))]
    answers = set()
    for gates in inside + [[*gates, *rng.choices(alphabet, k=2)] for gates in inside]:
        target = frame_of(gates, gate_set, width)
        fit = fit_clifford(target, gate_set, edges, spans, PLENTY)
        assert fit.is_impossible == ((*target.x_images, *target.z_images) not in fitting)
        answers.add(fit.is_impossible)
        if not fit.is_impossible:
            assert qiskit_tableau(fit.gates, gate_set, width) == qiskit_tableau(gates, gate_set, width)
            for time, layer in enumerate(fit.layers):
                wires = [wire for gate in layer for wire in gate.wires]
                assert len(set(wires)) == len(wires)
                assert all(time in spans[wire] for wire in wires)
                assert set(layer) <= set(alphabet)
    assert False in answers


def test_the_rows_say_which_inputs_each_output_holds():
    assert fit_linear([0b01, 0b11], None, [range(1)] * 2, PLENTY).gates == [Gate("cx", (0, 1))]


def test_no_layers_make_only_the_identity():
    assert fit_linear([1, 2], None, [range(0)] * 2, PLENTY).layers == []
    assert fit_linear([1, 3], None, [range(0)] * 2, PLENTY).is_impossible


@pytest.mark.parametrize(("conflicts", "seconds"), [(100, None), (PLENTY, 0)])
def test_a_limit_proves_nothing(conflicts, seconds):
    fit = fit_linear(HARD_ROWS, None, [range(5)] * 7, conflicts, Deadline.after(seconds))
    assert fit.layers is None
    assert not fit.is_impossible
