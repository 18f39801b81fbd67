"""The bound from one qubit's Pauli operators, against the solver's least depths."""

import numpy as np
import pytest
from qiskit.circuit.library import CCXGate, CHGate
from qiskit.quantum_info import Operator
from scipy.linalg import expm

from qiskit_quokka import synthesize
from qiskit_quokka.frontend.gate_sets import read_gate_set
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.limits import NO_DEADLINE, Deadline
from qiskit_quokka.search.light_cones import light_cone_bound
from tests.helpers import infidelity, parse, random_layers

LINE = frozenset({(0, 1), (1, 2), (2, 3)})


def bound_of(matrix, gate_set=CORE, edges=None, tolerance=1e-12, enough=20, work=1e5, deadline=NO_DEADLINE):
    return light_cone_bound(matrix, gate_set, edges, tolerance, enough, work, deadline)


@pytest.mark.parametrize(
    ("names", "edges"),
    [
        (("h", "s", "sdg", "t", "tdg", "cx"), None),
        (("sx", "t", "cz", "ccx"), None),
        (("h", "t", "cx"), frozenset({(0, 1), (2, 1)})),
    ],
)
def test_the_bound_never_passes_the_least_depth_and_often_meets_it(names, edges):
    gate_set, random = read_gate_set(names), np.random.default_rng(0)
    placements, gaps = gate_set.placements(3, edges), []
    for _ in range(8):
        matrix = gate_set.matrix_of([placements[each] for each in random.integers(len(placements), size=6)], 3)
        least = synthesize(matrix, gate_set=names, coupling_map=edges and sorted(edges))
        assert least.optimal
        gaps.append(least.depth - bound_of(matrix, gate_set, edges, enough=least.depth + 1))
    assert min(gaps) == 0
    assert gaps.count(0) >= 3


def test_x_and_z_together_need_more_layers_than_either():
    assert synthesize(CHGate()).depth == 7
    assert bound_of(CHGate().to_matrix(), work=1e6) == 7


def test_the_coupling_map_counts():
    matrix = Operator(parse("cx 0 3", 4)).data
    assert bound_of(matrix) == 1
    assert bound_of(matrix, edges=LINE) >= 3


@pytest.mark.parametrize("tolerance", [1e-12, 1e-6, 1e-2])
def test_a_target_on_the_edge_of_the_tolerance_keeps_its_circuit(tolerance):
    circuit = random_layers(1, 3, 3)
    # All of the error moves the X of one qubit, which is the worst case.
    error = expm(1j * np.arcsin(np.sqrt(0.999 * tolerance)) * np.kron(np.eye(4), np.diag([1, -1])))
    matrix = Operator(circuit).data @ error
    assert infidelity(circuit, matrix) <= tolerance
    assert 1 <= bound_of(matrix, tolerance=tolerance) <= 3


def test_limits_leave_a_weaker_bound():
    toffoli = CCXGate().to_matrix()
    assert bound_of(toffoli, enough=3) == 3
    assert 0 < bound_of(toffoli, work=1e4) < bound_of(toffoli, work=1e5) < 8
    assert bound_of(toffoli, deadline=Deadline.after(0)) == 0
    assert bound_of(np.eye(8, dtype=complex)) == 0
