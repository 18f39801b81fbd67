"""An addition gives each bit the phase of its level, and leaves the gradient as it was."""

import math

import numpy as np
import pytest
from qiskit import QuantumCircuit
from spare_helpers import allowed_state

from qiskit_quokka.ir.circuit import Gate, relabelled
from qiskit_quokka.ir.operations import And
from qiskit_quokka.library.gates import inverse
from qiskit_quokka.library.phase_gradient import Bit, Gradient
from qiskit_quokka.library.pieces import textbook_and


def as_qiskit(operations, width, phase=0.0):
    circuit = QuantumCircuit(width, global_phase=phase)
    for each in operations:
        if isinstance(each, And):
            circuit.compose(as_qiskit(relabelled(textbook_and(each), each.wires), width), inplace=True)
        elif isinstance(each, Gate):
            getattr(circuit, each.key)(*each.wires)
        else:
            circuit.p(each.angle, *each.wires)
    return circuit


@pytest.mark.parametrize("measures", [False, True])
@pytest.mark.parametrize("clean", [(7, 8), (7, 8, 9)])
@pytest.mark.parametrize("levels", [(0,), (0, 1, 2), (0, 1, 2, 2), (0, 2), (2, 2), (1, 1, 0)])
def test_each_bit_gets_its_phase_at_the_stated_price(levels, clean, measures):
    gradient = Gradient((4, 5, 6), clean, measures)
    bits = [Bit(wire, level, is_negative=wire % 2 == 1) for wire, level in enumerate(levels)]
    addition, wanted = gradient.phases(bits), QuantumCircuit(10)
    for bit in bits:
        wanted.p((-1) ** bit.is_negative * math.pi / 8 / 2**bit.level, bit.wire)
    operations = [*gradient.preparation(), *addition.operations, *inverse(gradient.preparation())]
    state = allowed_state(10, range(4, 10))
    assert np.allclose(state.evolve(as_qiskit(operations, 10, addition.phase)).data, state.evolve(wanted).data)
    ands = [each for each in addition.operations if isinstance(each, And)]
    assert gradient.t_count(bits) == 1 + 4 * sum(not (measures and each.is_clean and each.is_inverse) for each in ands)


def test_a_half_adder_needs_a_clean_qubit():
    gradient = Gradient((2, 3), (), measures=False)
    assert gradient.t_count([Bit(0, 0, False)]) == math.inf
    assert gradient.t_count([Bit(0, 0, False), Bit(1, 0, False)]) == 9
