import math

import pytest
from helpers import parse
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter

from qiskit_quokka import equivalent, fidelity


def looped(body, turns, counter=None):
    """A ``while`` loop if ``turns`` is None."""
    circuit = QuantumCircuit(body.num_qubits, 1)
    if turns is None:
        circuit.while_loop((circuit.clbits[0], 1), body, circuit.qubits, circuit.clbits[: body.num_clbits])
    else:
        values = range(turns) if isinstance(turns, int) else turns
        circuit.for_loop(values, counter, body, circuit.qubits, circuit.clbits[: body.num_clbits])
    return circuit


def turned(angle, width=1):
    circuit = QuantumCircuit(width)
    circuit.rx(angle, range(width))
    return circuit


def test_tiny_rotations_add_up_to_an_x():
    circuit, emptied = looped(turned(6e-8), 52359878), looped(QuantumCircuit(1), 52359878)
    assert equivalent(circuit, parse("x 0", 1))
    for other in (emptied, QuantumCircuit(1)):
        assert not equivalent(circuit, other)
        assert not equivalent(circuit, other, epsilon=0.5)
        assert fidelity(circuit, other) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("width", [1, 10])
@pytest.mark.parametrize(
    ("angle", "nest"), [(6e-8, [1000]), (6e-8, [10**6]), (1e-9, [1000, 1000]), (6e-8, [None]), (1e-17, [10**18])]
)
def test_a_tiny_error_counts_in_every_turn(angle, nest, width):
    circuit, same, emptied = turned(angle, width), turned(angle, width), QuantumCircuit(width)
    for turns in nest:
        circuit, same, emptied = (looped(each, turns) for each in (circuit, same, emptied))
    assert equivalent(circuit, same)
    assert not equivalent(circuit, emptied)
    assert fidelity(circuit, emptied) < 1 - 1e-10


@pytest.mark.parametrize("turns", [10**18, None])
def test_exact_bodies_are_equal_at_any_count(turns):
    assert equivalent(looped(parse("t 0;cx 0 1;t 0", 2), turns), looped(parse("cx 0 1;s 0", 2), turns))


@pytest.mark.parametrize("turns", [100, 10**6])
def test_epsilon_is_for_all_turns(turns):
    a, b = looped(turned(0.3 + 0.02 / turns), turns), looped(turned(0.3), turns)
    assert fidelity(a, b) == pytest.approx(math.cos(0.01) ** 2, abs=1e-9)
    assert equivalent(a, b, epsilon=1.1e-4)
    assert not equivalent(a, b, epsilon=0.9e-4)


def test_nested_loops_are_their_unrolled_form():
    i, j, unrolled = Parameter("i"), Parameter("j"), QuantumCircuit(2, 1)

    def body(outer, inner):
        circuit = QuantumCircuit(2, 1)
        circuit.rx(outer * 0.1 + inner, 0)
        circuit.cx(0, 1)
        circuit.measure(1, 0)
        return circuit

    for outer in (3, -1):
        for inner in range(1, 6, 2):
            unrolled.compose(body(outer, inner), inplace=True)
    assert equivalent(looped(looped(body(i, j), range(1, 6, 2), j), (3, -1), i), unrolled)
    assert not equivalent(looped(looped(body(i, j), range(1, 6, 2), j), (-1, 3), i), unrolled)


@pytest.mark.parametrize("turns", [5, 10**9])
def test_the_counter_has_its_real_values(turns):
    i = Parameter("i")
    negative = range(-turns, 0)
    assert not equivalent(looped(turned(i), negative, i), looped(turned(i.abs()), negative, i))
    assert equivalent(looped(turned(i), turns, i), looped(turned(i.abs()), turns, i))


def test_whole_turns_of_the_counter_and_no_turns_do_nothing():
    i = Parameter("i")
    assert equivalent(looped(turned(2 * math.pi * i), 5, i), QuantumCircuit(1))
    assert equivalent(looped(turned(1.0), 0), QuantumCircuit(1))


def test_a_loop_with_a_jump_is_not_unrolled(caplog):
    circuit = QuantumCircuit(1)
    with circuit.for_loop(range(2)):
        circuit.x(0)
        circuit.break_loop()
    assert not equivalent(circuit, QuantumCircuit(1))
    assert "not shown to be equivalent" in caplog.text
