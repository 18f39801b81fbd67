"""The lattice search against the solver and against brute force."""

import math
import random

import numpy as np
import pytest
from helpers import DEFAULT_GATES, infidelity
from normal_forms import unitaries_with
from qiskit.circuit.library import PhaseGate, RXGate, RZGate
from qiskit.quantum_info import random_unitary

from qiskit_quokka import synthesize
from qiskit_quokka.algebra.quaternions import Quaternion
from qiskit_quokka.frontend.gate_sets import read_gate_set
from qiskit_quokka.limits import NO_DEADLINE
from qiskit_quokka.search import lattice
from qiskit_quokka.search.normal_form import core_normal_forms, normal_forms_for, shortest_sequence
from qiskit_quokka.search.traces import Landmark

GATE_SETS = [
    DEFAULT_GATES,
    ("h", "t"),
    ("h", "t", "tdg"),
    ("sx", "t", "x"),
    ("h", "s", "x", "y", "z", "sxdg", "tdg"),
    ("h", "s", RXGate(math.pi / 4), PhaseGate(3 * math.pi / 4)),
]


def hard_targets(distance):
    """Nearly Clifford, near a T gate, diagonal and nearly diagonal."""
    tilt = RXGate(4 * distance).to_matrix()
    turns = [RZGate(angle).to_matrix() for angle in (3 * distance, math.pi / 4 + 5 * distance, 0.3)]
    return [*turns, turns[0] @ tilt, turns[2] @ tilt]


@pytest.mark.parametrize("gates", GATE_SETS, ids=range(len(GATE_SETS)))
@pytest.mark.parametrize("epsilon", [0.45, 0.05, 1e-3, 3e-5])
def test_the_solver_finds_the_same_depth_and_t_count(gates, epsilon):
    for target in [*hard_targets(math.sqrt(epsilon)), *(random_unitary(2, seed=seed) for seed in range(3))]:
        ours, solvers = (synthesize(target, gates, epsilon, encoding, timeout=None) for encoding in ("auto", "cb"))
        assert (ours.method, solvers.method) == ("lattice", "solver")
        assert ours.optimal
        assert (ours.depth, ours.t_count) == (solvers.depth, solvers.t_count)
        assert infidelity(target, ours.circuit) <= epsilon


def distances(target, t_count):
    return np.sqrt(np.maximum(0, 1 - (unitaries_with(t_count) @ np.array(target)) ** 2))


@pytest.mark.parametrize("distance", [0.2, 0.05, 0.025])
def test_the_first_t_count_and_its_nearest_unitary_by_brute_force(distance):
    for matrix in [*hard_targets(distance), *(random_unitary(2, seed=seed).data for seed in range(8))]:
        target = Quaternion.of(matrix)
        level = lattice.first_near_level(target, distance, core_normal_forms(), range(14), None, NO_DEADLINE)
        assert level.t_count == next((t for t in range(14) if distances(target, t).min() <= distance), 14)
        if level.nearest:
            assert level.nearest.distance == pytest.approx(distances(target, level.t_count).min())


@pytest.mark.parametrize("landmark_t_count", [0, 1, 2, 3])
def test_a_trace_rules_out_only_what_is_not_there(landmark_t_count):
    generator, ruled_out = random.Random(landmark_t_count), 0
    for _ in range(25):
        unitary = Quaternion(*generator.choice(unitaries_with(landmark_t_count)))
        distance = generator.uniform(0.01, 0.1)
        target = unitary
        for axis in range(3):
            target = target.times(Quaternion.about(axis, generator.uniform(-4, 4) * distance))
        landmark = Landmark(landmark_t_count, unitary.distance_to(target))
        for t_count in range(12):
            if not landmark.allows(t_count, distance):
                ruled_out += 1
                assert distances(target, t_count).min() > distance
    assert ruled_out > 30


@pytest.mark.parametrize("distance", [1e-2, 1e-3, 3e-4])
def test_traces_change_no_depth(distance, monkeypatch):
    def outcomes(work_before_traces):
        monkeypatch.setattr(lattice, "_WORK_BEFORE_TRACES", work_before_traces)
        targets = map(Quaternion.of, hard_targets(distance))
        found = [
            lattice.search_lattice(each, distance, core_normal_forms(), None, NO_DEADLINE, None) for each in targets
        ]
        return [(len(each.circuit.operations), each.lower_bound) for each in found]

    assert outcomes(300) == outcomes(math.inf)


@pytest.mark.parametrize("gates", GATE_SETS, ids=range(len(GATE_SETS)))
def test_a_rewritten_sequence_is_as_short_as_the_solvers(gates):
    gate_set, generator = read_gate_set(gates), random.Random(0)
    normal_forms = normal_forms_for(gate_set)
    for _ in range(6):
        keys = generator.choices(list(normal_forms.gates), k=24)
        target = np.linalg.multi_dot([gate_set.by_key[key].matrix for key in reversed(keys)])
        sequence = shortest_sequence([normal_forms.gates[key] for key in keys], normal_forms)
        assert infidelity(target, gate_set.matrix_of(sequence, 1)) < 1e-24
        assert len(sequence) == synthesize(target, gates).depth
