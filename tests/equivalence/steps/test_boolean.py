"""The methods that follow all basis states at once: they agree with dense matrices, and say no to a wrong step."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from qiskit_quokka.equivalence.steps.boolean.constructions import by_basis_states
from qiskit_quokka.equivalence.steps.boolean.frames import by_eigenstates
from qiskit_quokka.equivalence.steps.claims import error_of_claims
from qiskit_quokka.equivalence.steps.context import DIFFERENT
from qiskit_quokka.equivalence.steps.dense import by_matrices
from qiskit_quokka.equivalence.steps.idle_ancillas import by_idle_ancillas
from qiskit_quokka.equivalence.steps.states import by_state_vector
from qiskit_quokka.equivalence.steps.walk import Walk
from qiskit_quokka.ir.arithmetic import Adder, Comparator, Multiplier, WeightedSum
from qiskit_quokka.ir.circuit import Circuit, Gate
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.ir.operations import (
    And,
    Controlled,
    Loop,
    MatrixGate,
    MeasuredFixUp,
    PauliRotation,
    Reset,
    Select,
    State,
)
from qiskit_quokka.ir.pauli import PauliString
from qiskit_quokka.ir.trail import Piece, Trail
from qiskit_quokka.library.constructions import X_GATE
from qiskit_quokka.library.gates import ccx, cx, h, inverse, rz, x
from qiskit_quokka.library.multi_controlled import mcx
from qiskit_quokka.library.phase_gradient import Bit, Gradient, angle_of_level
from qiskit_quokka.library.phases import mcphase
from qiskit_quokka.library.pieces import measured_uncompute
from qiskit_quokka.library.workspace import Workspace
from qiskit_quokka.limits import NO_DEADLINE
from qiskit_quokka.options import EquivalenceOptions
from qiskit_quokka.passes.approximation.network.blocks import circuit_of_block
from qiskit_quokka.passes.approximation.network.listing import Rotation
from qiskit_quokka.passes.approximation.network.units import Block

ROUNDING = 1e-11


@pytest.fixture
def context():
    return Walk(Trail(), CORE, EquivalenceOptions(), NO_DEADLINE).context


def piece(before, after, zeros=(), **keywords):
    return Piece.of(Circuit(before), Circuit(after), zeros, **keywords)


def without(operations, place):
    return [*operations[:place], *operations[place + 1 :]]


def is_refused(error):
    return error is None or error > 1e-3


def assert_agrees_with_matrices(method, question, context):
    """Gives whether the method had an answer."""
    found, dense = method(question, context), by_matrices(question, context)
    if found is not None:
        assert found >= dense - ROUNDING or found > 1
        assert dense > 1e-7 or found < ROUNDING
    return found is not None


def random_operation(rng, width):
    a, b, c = rng.sample(range(width), 3)
    return rng.choice(
        [
            *(Gate(key, (a,)) for key in ("x", "y", "t", "sdg", "h")),
            *(Gate(key, (a, b)) for key in ("cx", "cx", "cz", "swap", "cs", "ch")),
            *(Gate(key, (a, b, c)) for key in ("ccx", "cswap", "rccx")),
            And((a, b, c), is_clean=rng.random() < 0.5),
            rz(rng.uniform(-4, 4), a),
            PauliRotation((a, b, c), PauliString.from_label("-ZIZ"), rng.uniform(-4, 4)),
            PauliRotation((a, b, c), PauliString.from_label(rng.choice(["IIZ", "IXZ"])), 0.7, phase=0.2),
        ]
    )


def test_random_circuits_agree_with_matrices(context):
    rng, answers = random.Random(1), 0
    for _ in range(600):
        before = [random_operation(rng, 5) for _ in range(rng.randint(1, 6))]
        inserted, after = [random_operation(rng, 5) for _ in range(rng.randint(1, 3))], list(before)
        place, kind = rng.randrange(len(before)), rng.randrange(4)
        if kind == 0:
            after[place : place + 2] = reversed(after[place : place + 2])
        else:
            middle = [random_operation(rng, 5)] if kind == 1 else []
            after[place:place] = [*inserted, *middle, *inverse(inserted)]
        question = piece(before, after, rng.sample(range(5), rng.randrange(4)))
        answers += assert_agrees_with_matrices(by_basis_states, question, context)
    assert answers > 300


def test_controlled_bodies_keep_their_phases(context):
    rng, answers = random.Random(2), 0
    for _ in range(150):
        bodies = [Circuit([random_operation(rng, 4) for _ in range(2)], rng.choice([0, 0.3])) for _ in range(2)]
        select = Select(tuple(range(6)), {1: bodies[0], 2: bodies[1]}, 2)
        if rng.random() < 0.5:
            bodies[1] = replace(bodies[1], phase=0.1)
        apart = [Controlled(select.wires, body, 2, state) for state, body in ((2, bodies[1]), (1, bodies[0]))]
        answers += assert_agrees_with_matrices(by_basis_states, piece([select], apart), context)
    assert answers > 75


@pytest.mark.parametrize(
    ("operation", "added"),
    [
        (Adder(tuple(range(6)), bits=2, has_carry_in=True), lambda v: (v & 1) + (v >> 1)),
        (Adder(tuple(range(6)), bits=2, controls=2, state=1, is_inverted=True), lambda v: -(v >> 2) * (v & 3 == 1)),
        *((Comparator(tuple(range(4)), value=n), lambda v, n=n: v >= n) for n in (0, 3, 8)),
        (Comparator(tuple(range(4)), value=6, is_at_least=False), lambda v: v < 6),
        (Multiplier(tuple(range(7)), bits=2), lambda v: (v & 3) * (v >> 2)),
        (WeightedSum(tuple(range(5)), weights=(3, -2)), lambda v: 3 * (v & 1) - 2 * (v >> 1)),
    ],
)
def test_arithmetic_means_its_numbers(operation, added, context):
    size, first = 2 ** len(operation.wires), 2 ** (len(operation.wires) - len(operation.written))
    images = [(state + first * added(state % first)) % size for state in range(size)]
    matrix = np.eye(size, dtype=complex)[:, images]
    assert by_basis_states(piece([operation], [MatrixGate(operation.wires, matrix)]), context) == 0
    wrong = MatrixGate(operation.wires, matrix[:, [1, 0, *range(2, size)]])
    assert by_basis_states(piece([operation], [wrong]), context) == DIFFERENT


@pytest.mark.parametrize(("clean", "borrowed"), [(1, 0), (2, 0), (0, 1), (0, 30)])
def test_sixty_controls(clean, borrowed, context):
    spares = tuple(range(61, 61 + clean + borrowed))
    before = [Controlled(tuple(range(61)), X_GATE, 60, 2**60 - 1)]
    after = mcx(range(60), 60, Workspace(spares[:clean], spares[clean:]))
    assert by_basis_states(piece(before, after, spares[:clean]), context) < ROUNDING
    assert by_basis_states(piece([replace(before[0], state=2**60 - 2)], after, spares[:clean]), context) == DIFFERENT
    for place in (0, len(after) // 2, len(after) - 1):
        assert is_refused(by_basis_states(piece(before, without(after, place), spares[:clean]), context))
    if clean:
        assert by_basis_states(piece(before, after), context) == DIFFERENT


def block(labels, clean, measures, angle=0.11):
    """Its rotations, and its circuit."""
    strings, width = [PauliString.from_label(label) for label in labels], len(labels[0].lstrip("-"))
    made = Block([Rotation(each.unsigned(), -angle if each.is_negative else angle) for each in strings])
    rotations = [
        *made.rotations,
        *([made.uncontrolled._replace(angle=-made.uncontrolled.angle)] if made.controls else []),
    ]
    ancillas = tuple(range(width, width + clean))
    after = circuit_of_block(made, Workspace(ancillas, measures=measures), 60).operations
    return [PauliRotation(tuple(range(width)), *each) for each in rotations], list(after), ancillas


def ring(letters, width):
    return [(("I" * (width - 2) + letters) * 2)[start : start + width] for start in range(width)]


EXCITATION = ["XXXY", "XXYX", "-XYXX", "-YXXX", "-YYYX", "-YYXY", "YXYY", "XYYY"]


@pytest.mark.parametrize("labels", [ring("ZZ", 40), ring("YY", 12), ring("IX", 27), EXCITATION], ids=len)
@pytest.mark.parametrize(("clean", "measures"), [(0, False), (5, False), (64, True)])
def test_blocks_of_equal_rotations(labels, clean, measures, context):
    before, after, zeros = block(labels, clean, measures)
    assert by_eigenstates(piece(before, after, zeros), context) < ROUNDING
    last = max(place for place, each in enumerate(after) if isinstance(each, PauliRotation))
    wrong_weight = [*after[:last], replace(after[last], angle=2 * after[last].angle), *after[last + 1 :]]
    assert by_eigenstates(piece(before, wrong_weight, zeros), context) > 0.05
    if measures:
        assert is_refused(by_eigenstates(piece(before, after), context))
        assert by_eigenstates(piece(before, [*after, x(zeros[0])], zeros), context) == DIFFERENT


@pytest.mark.parametrize(
    ("labels", "clean"), [(ring("XX", 4), 2), (ring("IY", 3), 0), (EXCITATION, 0), (EXCITATION, 1)]
)
def test_blocks_without_each_gate_agree_with_matrices(labels, clean, context):
    before, after, zeros = block(labels, clean, measures=False)
    questions = [piece(before, without(after, place), zeros) for place in range(len(after) + 1)]
    assert sum(assert_agrees_with_matrices(by_eigenstates, each, context) for each in questions) > 1


@pytest.mark.parametrize("method", [by_eigenstates, by_basis_states])
def test_a_measured_and_needs_its_correction_and_its_factors(method, context):
    before, after, zeros = block(ring("IZ", 7), 8, measures=True)
    assert method(piece(before, after, zeros), context) < ROUNDING
    place, fix_up = next((place, each) for place, each in enumerate(after) if isinstance(each, MeasuredFixUp))
    other = next(wire for wire in range(7) if wire not in fix_up.wires)
    after[place] = replace(fix_up, body=Circuit(fix_up.body.operations[3:]))
    assert method(piece(before, after, zeros), context) is None
    after[place] = fix_up.on((*fix_up.wires[:2], other))
    assert method(piece(before, after, zeros), context) == DIFFERENT


@pytest.mark.parametrize("measures", [False, True])
def test_an_addition_into_a_phase_gradient(measures, context):
    gradient = Gradient(tuple(range(20, 38)), tuple(range(40, 60)), measures)
    bits = [Bit(level, level, is_negative=level % 3 == 0) for level in range(18) if level != 4]
    phases = [rz((-1) ** bit.is_negative * angle_of_level(bit.level), bit.wire) for bit in bits]

    def error(preparation, phases=phases):
        after = [*preparation, *gradient.phases(bits).operations, *inverse(preparation)]
        return by_basis_states(piece(phases, after, gradient.register + gradient.clean), context)

    assert error(gradient.preparation()) < ROUNDING
    assert error(gradient.preparation(), phases[:-1]) == pytest.approx(angle_of_level(17) / 2)
    assert is_refused(error(without(gradient.preparation(), 3)))
    assert is_refused(error(without(gradient.preparation(), 2)))


def is_zero_after(operations, wire, context, zeros=(2, 3)):
    claim = Piece((wire,), Circuit([]), Circuit([]), frozenset([0]))
    return error_of_claims([piece(operations, operations), claim], frozenset(zeros), context) is not None


def test_claims_of_zeros(context):
    assert is_zero_after([ccx(0, 1, 2), cx(2, 4), h(4), rz(0.3, 2), ccx(1, 0, 2)], 2, context)
    assert is_zero_after([ccx(0, 1, 2), x(1), ccx(1, 2, 3)], 3, context)
    assert is_zero_after([h(0), Reset((0,))], 0, context)
    assert is_zero_after([ccx(0, 1, 2), *measured_uncompute((0, 1, 2))], 2, context)
    assert not is_zero_after([ccx(0, 1, 2), h(1), ccx(0, 1, 2)], 2, context)
    assert not is_zero_after([ccx(0, 1, 2), cx(4, 1), ccx(0, 1, 2)], 2, context)
    assert not is_zero_after([h(2), MeasuredFixUp((2, 0), Circuit([h(1)]))], 2, context)
    assert not is_zero_after([], 0, context)
    shift = Circuit([cx(2, 3), cx(0, 2)])  # the second turn changes the last wire
    assert not is_zero_after([Loop((0, 1, 2, 3), (shift,), 4, 2)], 3, context)
    assert is_zero_after([Loop((0, 1, 2, 3), (Circuit([cx(0, 2), cx(2, 1), cx(0, 2)]),), 4, 2)], 2, context)


def test_proven_zeros_agree_with_matrices(context):
    rng, proven = random.Random(3), 0
    for _ in range(400):
        outer = [rng.choice([random_operation(rng, 4), h(rng.randrange(4))]) for _ in range(rng.randint(1, 4))]
        operations = [*outer, *(random_operation(rng, 4) for _ in range(rng.randrange(3))), *inverse(outer)]
        if is_zero_after(operations, 3, context):
            proven += 1
            assert by_matrices(piece(operations, [*operations, rz(math.pi, 3)], (2, 3)), context) < 1e-7
    assert 40 < proven < 360


def test_a_piece_that_uses_values(context):
    measured = piece([And((0, 1, 2), is_clean=True, is_inverse=True)], measured_uncompute((0, 1, 2)), uses_values=True)
    dropped_control = piece([ccx(0, 3, 1)], [cx(0, 1)], uses_values=True)

    def error(earlier, last):
        return error_of_claims([piece(earlier, earlier), last], frozenset([2, 3]), context)

    assert error([ccx(0, 1, 2)], measured) < ROUNDING
    assert error([ccx(0, 1, 2), x(0)], measured) is None
    assert error([x(3)], dropped_control) == 0
    assert error([h(3)], dropped_control) is None


def test_a_value_in_the_x_basis_lasts_while_the_wire_is_only_flipped(context):
    copy = [h(0), cx(0, 2), h(0)]
    assert is_zero_after([*copy, ccx(1, 4, 0), *copy], 2, context)
    assert not is_zero_after([*copy, cx(0, 1), *copy], 2, context)
    assert not is_zero_after([cx(0, 3), *copy, cx(0, 3)], 3, context)


def test_ancillas_that_nothing_reads(context):
    def error(*after):
        return by_idle_ancillas(piece([h(1), cx(0, 3)], list(after), [2]), context)

    assert error(h(1), ccx(0, 1, 2), cx(0, 3), ccx(0, 1, 2)) == 0
    assert error(ccx(0, 1, 2), h(1), cx(0, 3), ccx(0, 1, 2)) is None
    assert error(h(1), ccx(0, 1, 2), cx(0, 3), cx(2, 3), ccx(0, 1, 2)) is None
    assert error(h(1), ccx(0, 1, 2), cx(1, 3), ccx(0, 1, 2)) > 1


def test_a_state_is_made_from_zeros_and_leaves_its_spare_qubits(context):
    bell, gates = [State((1, 0), np.array([1, 0, 0, 1]) / 2**0.5)], [h(0), cx(0, 1)]
    assert by_state_vector(piece(bell, [cx(0, 2), *gates, cx(0, 2), cx(1, 2)], [0, 1]), context) < ROUNDING
    assert by_state_vector(piece(bell, [*gates, rz(0.2, 1)], [0, 1]), context) == pytest.approx(0.1)
    assert by_state_vector(piece(bell, [*gates, cx(2, 0)], [0, 1, 2]), context) < ROUNDING
    assert by_state_vector(piece(bell, [*gates, cx(2, 0)], [0, 1]), context) > 1
    assert by_state_vector(piece(bell, gates, [0]), context) is None


def test_a_phase_by_an_increment_is_measured(context):
    gate = Circuit([PauliRotation.phase_gate(0, 0.3)])
    before = [Controlled(tuple(range(14)), gate, 13, 2**13 - 1)]
    for miss in (0, 1e-3):
        after = mcphase(range(14), 0.3 + miss, Workspace((), (14,), rotation_distance=1e-4))
        assert by_basis_states(piece(before, after), context) == pytest.approx(miss / 2, abs=ROUNDING)
