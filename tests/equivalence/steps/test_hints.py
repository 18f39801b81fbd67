"""A false hint must never give a proof."""

import random

import pytest
from helpers import parse
from qiskit.quantum_info import Operator

from qiskit_quokka.equivalence.steps.context import DIFFERENT
from qiskit_quokka.equivalence.steps.core_gates import by_core_gates
from qiskit_quokka.equivalence.steps.walk import Walk
from qiskit_quokka.ir.circuit import Circuit, Gate
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.ir.operations import Deviation, Fence, Loop, PauliRotation
from qiskit_quokka.ir.trail import Piece, Skeleton, Step, Trail
from qiskit_quokka.limits import NO_DEADLINE
from qiskit_quokka.options import EquivalenceOptions


def gates(text):
    """Reads "h 0;cx 0 1". "fence 0 1" has the number 0."""
    parts = [(key, tuple(map(int, wires))) for key, *wires in map(str.split, filter(None, text.split(";")))]
    return Circuit([Fence(wires, 0) if key == "fence" else Gate(key, wires) for key, wires in parts])


def piece(wires, before, after, zeros=()):
    return Piece(wires, gates(before), gates(after), frozenset(zeros))


def walk_of(*steps):
    return Walk(Trail(list(steps)), CORE, EquivalenceOptions(), NO_DEADLINE)


def error_of(before, after, *steps, zeros=()):
    return walk_of(*steps).measure(Piece((0, 1, 2), before, after, frozenset(zeros)), "all").error


def is_refused(error):
    return error is None or error > 0.1


@pytest.mark.parametrize(
    ("before", "after", "pieces"),
    [
        ("h 0;t 1", "h 0", [piece((0,), "h 0", "h 0")]),
        ("h 0", "h 0;t 1", [piece((0,), "h 0", "h 0")]),
        ("h 0;t 0", "t 0;h 0", [piece((0,), "h 0", "h 0"), piece((0,), "t 0", "t 0")]),
        ("cx 0 1", "cx 1 0", [piece((0, 1), "cx 0 1", "cx 0 1")]),
        ("h 0;t 0", "t 0;h 0", [piece((0, 0), "h 0;t 1", "t 1;h 0")]),
        ("cx 0 1", "", [piece((0, 1), "cx 0 1", "", zeros=[0])]),
        ("h 2;cx 2 1", "h 2", [piece((2,), "h 0", "h 0"), piece((2, 1), "cx 0 1", "", zeros=[0])]),
        ("cx 0 1", "", [piece((0, 1), "cx 0 1", "", zeros=[-2])]),
        ("t 1", "", [piece((0,), "t 1", "")]),
    ],
    ids=[
        "a gate is left out",
        "a gate is added",
        "another order",
        "other wires",
        "a wire twice",
        "a zero that never was",
        "a zero that is gone",
        "a zero outside",
        "a gate outside",
    ],
)
def test_false_pieces(before, after, pieces):
    before, after = gates(before), gates(after)
    assert is_refused(error_of(before, after, Step("liar", before, after, pieces), zeros=[2]))


def test_a_true_zero_is_used():
    before, after = gates("cx 2 1;h 0"), gates("h 0")
    pieces = [piece((2, 1), "cx 0 1", "", zeros=[0]), piece((0,), "h 0", "h 0")]
    assert error_of(before, after, Step("true", before, after, pieces), zeros=[2]) < 1e-12


def test_steps_that_start_elsewhere_or_go_round():
    start, other, end = gates("h 0"), gates("s 0"), gates("t 0;t 0")
    assert is_refused(error_of(start, end, Step("a", other, end)))
    assert is_refused(error_of(start, end, Step("a", end, other), Step("b", other, end)))
    own_reason = Step("a", start, end, [Piece((0,), start, end)])
    assert is_refused(error_of(start, end, own_reason, own_reason))


@pytest.mark.parametrize(
    ("before", "after", "fenced", "found", "part"),
    [
        ("t 0;h 0", "h 0;t 0", "t 0;fence 0", "fence 0;t 0", piece((0,), "h 0", "h 0")),
        ("h 0", "s 0", "fence 0", "fence 0", piece((0,), "h 0", "h 0")),
        ("h 0", "s 0", "fence 0", "fence 0", piece((0,), "h 0", "s 0")),
        ("t 0", "", "fence 0", "fence 0", piece((0,), "t 0", "", zeros=[0])),
    ],
)
def test_false_skeletons(before, after, fenced, found, part):
    before, after, skeleton = gates(before), gates(after), Skeleton(gates(fenced), gates(found), {0: part})
    assert is_refused(error_of(before, after, Step("liar", before, after, skeleton=skeleton)))


def test_a_stated_deviation_is_not_believed():
    before, after = Circuit([PauliRotation.phase_gate(0, 0.2)]), Circuit([Deviation((), 1e-9)])
    assert error_of(before, after) == pytest.approx(0.1)


@pytest.mark.parametrize(("turns", "error"), [(1, 0.001), (50, 0.05), (None, DIFFERENT)])
def test_an_error_counts_for_each_turn(turns, error):
    rotation = Circuit([PauliRotation.phase_gate(0, 0.002)])
    before, after = (Circuit([Loop((0,), (body,), 1, turns)]) for body in (rotation, Circuit([])))
    assert error_of(before, after) == pytest.approx(error)


def test_a_tiny_error_adds_up_in_a_long_loop():
    rotation = Circuit([PauliRotation.phase_gate(0, 2e-11)])
    before, after = (Circuit([Loop((0,), (body,), 1, 10**9)]) for body in (rotation, Circuit([])))
    assert error_of(before, after) == pytest.approx(0.01, rel=1e-3)


def test_a_zero_that_a_loop_spoils_holds_for_one_turn_only():
    before, after = (Circuit([Loop((0, 1), (gates(body),), 2, 2)]) for body in ("cx 0 1;h 0", "h 0"))
    assert is_refused(error_of(before, after, zeros=[0]))


def test_core_gates_against_matrices():
    generator, context, proofs = random.Random(0), walk_of().context, 0
    words = ["h 0", "t 0", "tdg 0", "s 0", "t 1", "sdg 1", "cx 0 1", "cx 1 0"]
    for _ in range(1500):
        first = generator.choices(words, k=generator.randint(1, 5))
        first, second = ";".join(first), ";".join(generator.sample(first, len(first)))
        is_proven = by_core_gates(piece((0, 1), first, second), context) == 0
        assert is_proven == Operator(parse(first, 2)).equiv(parse(second, 2)), (first, second)
        proofs += is_proven and first != second
    assert proofs > 100
