"""T gates about one Pauli string merge, whatever Cliffords stand between them."""

import random

import numpy as np
import pytest

from qiskit_quokka.ir.circuit import Circuit, Gate
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.ir.operations import Barrier
from qiskit_quokka.passes.exact_blocks.merging import merge_t_gates


def gates_of(text):
    return [Gate(key, tuple(map(int, wires))) for key, *wires in map(str.split, text.split(";"))]


def t_gates_in(circuit):
    return sum(isinstance(each, Gate) and each.key in ("t", "tdg") for each in circuit.operations)


@pytest.mark.parametrize("seed", range(10))
def test_the_unitary_and_its_phase_are_kept(seed):
    generator = random.Random(seed)
    keys = generator.choices(["h", "s", "sdg", "t", "tdg", "cx"], k=120)
    given = Circuit([Gate(key, tuple(generator.sample(range(3), 1 + (key == "cx")))) for key in keys])
    merged = merge_t_gates(given)
    found = np.exp(1j * merged.phase) * CORE.matrix_of(merged.operations, 3)
    np.testing.assert_allclose(found, CORE.matrix_of(given.operations, 3), atol=1e-12)
    assert t_gates_in(merged) < t_gates_in(given)


@pytest.mark.parametrize(
    ("between", "left"),
    [
        (gates_of("h 0; s 0; h 0; s 0; h 0"), 0),
        (gates_of("h 0; t 0; h 0"), 3),
        ([Barrier((0,))], 2),
        ([Barrier((1,))], 0),
        ([Gate("cx", (1, 0)), Barrier((1,)), Gate("cx", (1, 0))], 2),
        ([Gate("ch", (1, 0), is_foreign=True)], 2),
    ],
)
def test_a_t_gate_crosses_only_what_it_commutes_with(between, left):
    assert t_gates_in(merge_t_gates(Circuit([Gate("t", (0,)), *between, Gate("t", (0,))]))) == left
