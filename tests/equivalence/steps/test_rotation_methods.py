"""The methods for steps with real angles, each against dense matrices and against wrong steps."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, random_unitary

from qiskit_quokka.equivalence.steps.fallbacks import by_outcomes
from qiskit_quokka.equivalence.steps.pair_blocks import by_pair_blocks
from qiskit_quokka.equivalence.steps.rotation_lists import by_rotation_lists
from qiskit_quokka.equivalence.steps.runs import by_runs
from qiskit_quokka.equivalence.steps.walk import Walk
from qiskit_quokka.ir.circuit import Circuit, Gate
from qiskit_quokka.ir.core import CORE, GATES_FOR_X
from qiskit_quokka.ir.operations import Fence, MatrixGate, Measure, MeasuredFixUp, PauliRotation
from qiskit_quokka.ir.pauli import PauliString
from qiskit_quokka.ir.trail import Piece, Trail
from qiskit_quokka.limits import NO_DEADLINE
from qiskit_quokka.options import EquivalenceOptions
from qiskit_quokka.passes.approximation.network.listing import regions_of
from qiskit_quokka.passes.approximation.pair_blocks import rebuild_pairs
from qiskit_quokka.passes.approximation.phase_merging import merge_phases
from qiskit_quokka.passes.approximation.prices import Prices
from qiskit_quokka.passes.approximation.runs import RunCircuit

WIDTH = 4
ROUNDING = 1e-11


def gate(key, *wires):
    return Gate(key, wires)


def turn(letters, angle, *wires):
    return PauliRotation(wires, PauliString.from_label(letters[::-1]), angle)


def measured(method, before, after, zeros=()):
    width = 1 + max(wire for each in (*before, *after) for wire in each.wires)
    piece = Piece(tuple(range(width)), Circuit(before), Circuit(after), frozenset(zeros))
    return method(piece, Walk(Trail(), CORE, EquivalenceOptions(), NO_DEADLINE).context)


def dense_angle(before, after):
    """Half the arc of the eigenvalues, from Qiskit's matrices."""

    def matrix(operations):
        circuit = QuantumCircuit(WIDTH)
        for each in operations:
            if isinstance(each, Gate):
                getattr(circuit, each.key)(*each.wires)
            else:
                circuit.unitary(each.matrix, each.wires)
        return Operator(circuit).data

    phases = np.sort(np.angle(np.linalg.eigvals(matrix(before).conj().T @ matrix(after))))
    return (math.tau - np.diff(phases, append=phases[0] + math.tau).max()) / 2


def random_operations(seed, size=40):
    rng, operations = random.Random(seed), []
    for _ in range(size):
        first = rng.randrange(WIDTH - 1)
        wire, other = rng.sample([first, first + 1], 2)
        choices = [
            gate(rng.choice(["h", "s", "sdg", "t", "tdg"]), wire),
            gate("cx", wire, other),
            gate("cx", wire, other),
            turn(rng.choice("XYZZ"), rng.choice([0.3, -0.3, math.pi / 8, rng.uniform(-7, 7)]), wire),
            MatrixGate((wire,), random_unitary(2, seed=rng.randrange(1000)).data),
        ]
        operations.append(rng.choice(choices))
    return operations


def merged(operations):
    return merge_phases(Circuit(operations)).operations


def listed(operations):
    (region,) = regions_of(Circuit(operations), WIDTH)
    rotations = [
        turn("".join(map(axis.letter, axis.support)), angle, *axis.support) for axis, angle in region.rotations
    ]
    return [*rotations, *region.cliffords.operations]


def fused(operations):
    return RunCircuit.of(Circuit(operations)).to_circuit().operations


def rebuilt(operations):
    runs = RunCircuit.of(Circuit([*operations]))
    assert rebuild_pairs(runs, Prices(1e-5, True, True), outer_weight=0.0)
    return runs.to_circuit().operations


def with_long_block(seed):
    block = [
        each
        for number in range(6)
        for each in (gate("cx", 1, 2), MatrixGate((1 + number % 2,), random_unitary(2, seed=seed + number).data))
    ]
    return [*random_operations(seed, 15), *block, *block, *random_operations(seed + 1, 15)]


REWRITINGS = [
    (by_rotation_lists, merged),
    (by_rotation_lists, listed),
    (by_runs, fused),
    (by_pair_blocks, rebuilt),
]


@pytest.mark.parametrize(("method", "rewrite"), REWRITINGS)
@pytest.mark.parametrize("seed", range(6))
def test_a_rewriting_is_shown_and_no_bound_is_below_the_dense_distance(method, rewrite, seed):
    before = with_long_block(seed)
    after, rng = list(rewrite(before)), random.Random(seed)
    assert dense_angle(before, after) < ROUNDING
    assert measured(method, before, after) < ROUNDING
    for size in (1e-12, 1e-10, 1e-7, 1e-3, math.pi / 4, math.pi / 2, math.pi):
        wrong = after.copy()
        wrong.insert(rng.randrange(len(after)), turn(rng.choice("XYZ"), size, rng.randrange(WIDTH)))
        bound = measured(method, before, wrong)
        if bound is not None:
            assert size < 1e-5
            assert bound >= dense_angle(before, wrong) - 1e-14


@pytest.mark.parametrize("method", [by_rotation_lists, by_runs, by_pair_blocks])
@pytest.mark.parametrize("seed", range(4))
def test_two_neighbours_may_change_places_only_if_they_commute(method, seed):
    before = random_operations(seed, 14)
    for place in range(len(before) - 1):
        after = [*before[:place], before[place + 1], before[place], *before[place + 2 :]]
        bound = measured(method, before, after)
        if dense_angle(before, after) > ROUNDING:
            assert bound is None
        elif method is by_rotation_lists:
            assert bound < ROUNDING


def test_wide_rotations_cross_only_those_that_they_commute_with():
    xs, zs, one_z = turn("X" * 200, 0.3, *range(200)), turn("Z" * 200, 0.4, *range(200)), turn("Z", 0.4, 199)
    assert measured(by_rotation_lists, [xs, zs, xs], [zs, replace(xs, angle=0.6)]) < ROUNDING
    assert measured(by_rotation_lists, [xs, zs, xs], [zs, replace(xs, angle=0.6 + 1e-8)]) is None
    assert measured(by_rotation_lists, [xs, one_z], [one_z, xs]) is None


@pytest.mark.parametrize(
    ("letter", "angle", "is_right"), [("X", -0.7, True), ("X", 0.7, False), ("Z", -0.7, False), ("X", -0.700001, False)]
)
def test_a_residual_rotation_must_arrive_with_its_axis_and_angle(letter, angle, is_right):
    first, second = (MatrixGate((0,), random_unitary(2, seed=seed).data) for seed in (1, 2))
    between = [gate("cx", 0, 1), gate("t", 0), gate("h", 0)]
    after = [first, turn("Z", 0.7, 0), *between, turn(letter, angle, 0), second]
    assert (measured(by_rotation_lists, [first, *between, second], after) is not None) == is_right


@pytest.mark.parametrize("method", [by_rotation_lists, by_pair_blocks, by_runs])
def test_nothing_crosses_a_black_box_on_its_wire(method):
    box, on_it, beside = Fence((0,), 1), turn("X", 0.3, 0), turn("X", 0.3, 1)
    assert measured(method, [beside, box], [box, beside]) < ROUNDING
    assert measured(method, [on_it, box], [box, on_it]) is None
    assert measured(method, [gate("h", 0), box], [box, gate("h", 0)]) is None
    assert measured(method, [box], [Fence((0,), 2)]) is None
    assert measured(method, [box, beside], [beside]) is None
    assert measured(method, [Measure((0, 2)), Measure((1, 2))], [Measure((1, 2)), Measure((0, 2))]) is None


@pytest.mark.parametrize(("letter", "wire", "commutes"), [("Z", 0, 1), ("X", 2, 1), ("X", 0, 0), ("Z", 2, 0)])
def test_a_rotation_crosses_a_toffoli_gate_only_where_they_commute(letter, wire, commutes):
    pair = [turn(letter, 0.3, wire), gate("ccx", 0, 1, 2)]
    assert (measured(by_rotation_lists, pair, pair[::-1]) is not None) == commutes


@pytest.mark.parametrize("key", ["sx", "y", "cz", "ecr", "iswap", "dcx"])
def test_other_clifford_gates_are_read_from_their_matrices(key):
    before = [turn("XY", 0.3, 0, 1), gate(key, *([1] if key in ("sx", "y") else [1, 0]))]
    images = [turn(a + b, angle, 0, 1) for a in "IXYZ" for b in "IXYZ" for angle in (0.3, -0.3)]
    shown = [each for each in images if measured(by_rotation_lists, before, [before[1], each]) is not None]
    assert len(shown) == 1
    assert dense_angle(before, [before[1], *shown]) < ROUNDING


def test_a_huge_angle_is_not_taken_for_a_multiple_of_a_turn():
    reduced = turn("Z", math.atan2(math.sin(1e18), math.cos(1e18)), 0)
    assert measured(by_rotation_lists, [turn("Z", 1e18, 0)], [reduced]) < ROUNDING
    assert measured(by_rotation_lists, [turn("Z", 1e18, 0)], []) is None


def test_only_a_phase_may_be_dropped_before_a_measurement():
    measure = Measure((0, 1))
    assert measured(by_pair_blocks, [turn("Z", 0.3, 0), measure], [measure]) < ROUNDING
    assert measured(by_pair_blocks, [turn("X", 0.3, 0), measure], [measure]) is None


def test_one_run_gets_its_distance_from_its_sequence():
    assert measured(by_runs, [turn("Z", math.pi / 4 + 0.01, 0)], [gate("t", 0)]) == pytest.approx(0.005)


def teleported_t(*correction):
    """The T gate acts on the clean wire 1, which gives wire 0 a T or its inverse."""
    body = Circuit([*(gate(key, 0) for key in GATES_FOR_X), *(gate(key, 1) for key in correction)])
    return [gate("h", 1), gate("t", 1), gate("cx", 0, 1), MeasuredFixUp((1, 0), body)]


def test_a_fallback_has_the_error_of_its_worse_outcome():
    wanted = [turn("Z", math.pi / 4 + 0.01, 0)]
    assert measured(by_outcomes, wanted, teleported_t("s"), zeros=[1]) == pytest.approx(0.005)
    assert measured(by_outcomes, wanted, teleported_t("t"), zeros=[1]) == pytest.approx(0.005 + math.pi / 8)


def test_a_measurement_that_learns_about_the_input_is_no_fallback():
    assert measured(by_outcomes, [gate("t", 0)], teleported_t("s")) is None
    assert measured(by_outcomes, [], teleported_t()[2:], zeros=[1]) is None
