"""Each construction acts on a superposition of random inputs, so that relative phases and dirty spares show."""

import cmath
import math
import random
from collections import defaultdict
from dataclasses import replace

import pytest

from qiskit_quokka.ir.arithmetic import Adder, Comparator, Multiplier, WeightedSum
from qiskit_quokka.ir.operations import And, PauliRotation
from qiskit_quokka.library.arithmetic.increment import increment
from qiskit_quokka.library.constructions import construct
from qiskit_quokka.library.workspace import Workspace

EIGHTHS = {"t": 1, "s": 2, "z": 4, "sdg": -2, "tdg": -1}


def applied(operation, state):
    *controls, target = operation.wires
    mask, result = sum(1 << wire for wire in controls), defaultdict(complex)
    for basis, amplitude in state.items():
        bit, is_on = basis >> target & 1, basis & mask == mask
        if isinstance(operation, And):
            if operation.is_clean:
                assert bit == (is_on and operation.is_inverse)
            else:  # any phase of the input must do
                before = basis ^ is_on << target if operation.is_inverse else basis
                angle = sum((before >> wire & 1) << place for place, wire in enumerate(operation.wires)) ** 2
                amplitude *= cmath.exp(-1j * angle if operation.is_inverse else 1j * angle)
            result[basis ^ is_on << target] += amplitude
        elif isinstance(operation, PauliRotation):
            assert not operation.pauli.x and not controls
            result[basis] += amplitude * cmath.exp(1j * (operation.phase + operation.angle * (bit - 0.5)))
        elif operation.key == "h":
            result[basis & ~(1 << target)] += amplitude / math.sqrt(2)
            result[basis | 1 << target] += amplitude * (-1) ** bit / math.sqrt(2)
        elif operation.key.lstrip("c") == "x":
            result[basis ^ is_on << target] += amplitude
        else:
            eighths = EIGHTHS[operation.key.lstrip("c")]
            result[basis] += amplitude * cmath.exp(1j * math.pi / 4 * eighths * bit * is_on)
    return {basis: amplitude for basis, amplitude in result.items() if abs(amplitude) > 1e-9}


def check(operations, meaning, inputs):
    state = {basis: cmath.exp(1j * number) for number, basis in enumerate(inputs)}
    expected = {meaning(basis): amplitude for basis, amplitude in state.items()}
    for operation in operations:
        state = applied(operation, state)
    assert state == pytest.approx(expected)


def number(basis, wires):
    return sum((basis >> wire & 1) << place for place, wire in enumerate(wires))


def added(basis, wires, amount):
    change = number(basis, wires) ^ (number(basis, wires) + amount) % 2 ** len(wires)
    return basis ^ sum((change >> place & 1) << wire for place, wire in enumerate(wires))


def term(operation, value):
    if isinstance(operation, Adder):
        return (value >> 1) + value % 2 if operation.has_carry_in else value
    if isinstance(operation, Comparator):
        return (value >= operation.value) == operation.is_at_least
    if isinstance(operation, Multiplier):
        return math.prod(divmod(value, 2**operation.bits))
    return sum(weight for place, weight in enumerate(operation.weights) if value >> place & 1)


def random_operation(kind, rng):
    controls, bits = rng.choice([0, 0, 1, 2, 3]), rng.randint(1, {Multiplier: 4, Comparator: 8}.get(kind, 5))
    if kind is Adder:
        carry_in = rng.random() < 0.3
        width, fields = 2 * bits + (2 if carry_in else rng.randint(0, 1)), {"bits": bits, "has_carry_in": carry_in}
    elif kind is Comparator:
        width, fields = bits + 1, {"value": rng.randint(0, 2**bits), "is_at_least": rng.random() < 0.5}
    elif kind is Multiplier:
        width, fields = 3 * bits + rng.randint(0, bits), {"bits": bits}
    else:
        weights = tuple(rng.randint(0, 12) for _ in range(bits))
        width, fields = bits + max(1, sum(weights).bit_length()), {"weights": weights}
    wires = tuple(range(controls + width))
    return kind(wires, controls=controls, state=rng.randrange(2**controls), is_inverted=rng.random() < 0.3, **fields)


def workspace_after(width, clean, borrowed, **options):
    return Workspace(
        tuple(range(width, width + clean)), tuple(range(width + clean, width + clean + borrowed)), **options
    )


def random_inputs(rng, wires):
    """Long runs of ones make the carries ripple."""
    return {sum(1 << wire for wire in wires if rng.random() < ones) for ones in (0.3, 0.5, 0.8, 0.95) * 6}


@pytest.mark.parametrize("kind", [Adder, Comparator, Multiplier, WeightedSum])
@pytest.mark.parametrize("measures", [False, True])
def test_operations_on_any_spares_and_zeros(kind, measures):
    for seed in range(80):
        rng = random.Random(seed)
        operation = random_operation(kind, rng)
        controls, written = operation.wires[: operation.controls], operation.written
        zeros = {wire for wire in operation.inputs + written if rng.random() < 0.3} if seed % 3 == 0 else set()
        zeros = frozenset(zeros | set(written if seed % 4 == 0 else ()))
        operation = replace(operation, zeros=zeros)
        options = {"objective": rng.choice(["depth", "t_count"]), "has_toffoli": seed % 7 == 0, "measures": measures}
        workspace = workspace_after(len(operation.wires), rng.choice([0, 0, 1, 2, 9]), rng.choice([0, 1, 9]), **options)

        def meaning(basis, operation=operation, controls=controls):
            amount = term(operation, number(basis, operation.inputs)) * (number(basis, controls) == operation.state)
            return added(basis, operation.written, -amount if operation.is_inverted else amount)

        inputs = random_inputs(rng, set(operation.wires + workspace.borrowed) - zeros)
        inputs |= {basis >> len(controls) << len(controls) | operation.state for basis in inputs}
        operations = construct(operation, (), workspace)
        check(operations, meaning, inputs)
        assert workspace.is_affordable(operations) or not workspace.spare


@pytest.mark.parametrize(("clean", "borrowed"), [(0, 1), (1, 0), (0, 4), (3, 1), (0, 20), (20, 0)])
@pytest.mark.parametrize("bits", [1, 3, 4, 5, 8, 17, 20])
@pytest.mark.parametrize("measures", [False, True])
def test_increment(bits, clean, borrowed, measures):
    register, workspace = tuple(range(bits)), workspace_after(bits, clean, borrowed, measures=measures)
    operations = increment(register, workspace)
    inputs = random_inputs(random.Random(bits), register + workspace.borrowed)
    inputs = {basis | 2 ** (place % (bits + 1)) - 1 for place, basis in enumerate(inputs)}
    check(operations, lambda basis: added(basis, register, 1), inputs)
    assert workspace.estimate(operations).t_count <= 40 * bits


@pytest.mark.parametrize("bits", [4, 8, 16, 60])
def test_t_counts(bits):
    def t_count(operation, clean=0, borrowed=0):
        workspace = workspace_after(len(operation.wires), clean, borrowed)
        return workspace.estimate(construct(operation, (), workspace)).t_count

    assert t_count(Adder(tuple(range(2 * bits + 1)), bits=bits)) == 8 * bits - 1
    assert t_count(Adder(tuple(range(2 * bits + 2)), bits=bits, has_carry_in=True)) == 8 * bits - 1
    assert t_count(Adder(tuple(range(2 * bits)), bits=bits)) == 8 * bits - 9
    comparator = Comparator(tuple(range(bits + 1)), value=2**bits // 3)
    assert t_count(comparator, clean=bits) == 8 * bits - 9
    assert t_count(comparator, borrowed=bits) <= 8 * bits - 2
    assert t_count(comparator, borrowed=1) <= 24 * bits


@pytest.mark.parametrize("bits", [4, 8, 16, 60])
def test_t_counts_with_measurements(bits):
    def t_count(operation):
        workspace = workspace_after(len(operation.wires), bits, 0, measures=True)
        return workspace.estimate(construct(operation, (), workspace)).t_count

    assert t_count(Adder(tuple(range(2 * bits + 1)), bits=bits)) == 4 * bits
    assert t_count(Comparator(tuple(range(bits + 1)), value=2**bits // 3)) == 4 * bits - 4
