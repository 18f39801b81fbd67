"""What a tableau rules out must never rule out a circuit that exists."""

import random

import pytest

from qiskit_quokka.errors import ImpossibleError
from qiskit_quokka.ir.circuit import Gate, depth_of
from qiskit_quokka.ir.gate_set import GateSet
from qiskit_quokka.ir.tableaus import frame_of
from qiskit_quokka.search.clifford_bounds import check_orbits, spreading_bound

LINE = frozenset((wire, wire + 1) for wire in range(3))


@pytest.mark.parametrize("edges", [None, LINE])
@pytest.mark.parametrize("names", [["cx"], ["swap", "y"], ["h", "cz"], ["sx", "s", "iswap"], ["cx", "s"]])
def test_no_circuit_is_ruled_out(names, edges):
    gate_set, rng = GateSet.of(names), random.Random(1)
    for size in range(8):
        gates = rng.choices(gate_set.placements(4, edges), k=size)
        target = frame_of(gates, gate_set, 4)
        check_orbits(target, gate_set, edges)
        assert spreading_bound(target, gate_set, edges) <= depth_of(gates)


def test_a_cone_crosses_one_edge_a_layer_or_two_with_a_toffoli():
    target = frame_of([Gate("cx", (0, 3))], GateSet.of(["cx"]), 4)
    assert spreading_bound(target, GateSet.of(["cx"]), LINE) == 3
    assert spreading_bound(target, GateSet.of(["cx", "ccx"]), LINE) == 2


@pytest.mark.parametrize(("key", "names"), [("x", ["cx"]), ("s", ["h", "cx", "z"]), ("h", ["s", "cx", "x"])])
def test_a_gate_outside_the_group_is_ruled_out(key, names):
    with pytest.raises(ImpossibleError, match="no circuit of"):
        check_orbits(frame_of([Gate(key, (1,))], GateSet.of([key]), 3), GateSet.of(names), None)
