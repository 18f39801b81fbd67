"""Each step keeps the unitary with its phase, and every AND finds and leaves its qubit in 0."""

import random
from itertools import product

import numpy as np
import pytest
from qiskit.quantum_info import Statevector

from qiskit_quokka.ir.circuit import Gate, relabelled
from qiskit_quokka.ir.gates import standard_gates
from qiskit_quokka.ir.operations import And
from qiskit_quokka.library.gates import inverse
from qiskit_quokka.limits import NO_DEADLINE
from qiskit_quokka.passes.toffolis.decompositions import with_ccz_gates
from qiskit_quokka.passes.toffolis.flips import as_flips, is_toffoli
from qiskit_quokka.passes.toffolis.merging import merged
from qiskit_quokka.passes.toffolis.runs import at_lowest_rank
from qiskit_quokka.passes.toffolis.sharing import with_shared_ands


def gates(text):
    return [Gate(key, tuple(map(int, wires))) for key, wires in map(str.split, text.split(";"))]


def evolved(state, operations):
    for each in operations:
        if isinstance(each, And) and not each.is_inverse:
            assert state.probabilities(each.wires[2:])[1] < 1e-12
        state = state.evolve(standard_gates()[getattr(each, "key", "ccx")].to_matrix(), list(each.wires))
        if isinstance(each, And) and each.is_inverse:
            assert state.probabilities(each.wires[2:])[1] < 1e-12
    return state


def assert_same(given, found, width, ancillas=0):
    amplitudes = np.zeros(2 ** (width + ancillas), complex)
    amplitudes[: 2**width] = np.random.default_rng(0).normal(size=(2**width, 2)) @ [1, 1j]
    state = Statevector(amplitudes / np.linalg.norm(amplitudes))
    assert np.allclose(evolved(state, given).data, evolved(state, found).data)


def ands(operations):
    return sum(isinstance(each, And) and not each.is_inverse for each in operations)


def random_gates(rng, width):
    keys = rng.choice([["ccx", "cx", "x"], ["ccz", "cx", "x", "cz"], ["ccx", "ccz", "cswap", "cx", "h", "h", "t", "z"]])
    chosen = rng.choices(keys, k=rng.randint(4, 12))
    first = [Gate(key, tuple(rng.sample(range(width), standard_gates()[key].num_qubits))) for key in chosen]
    return first + rng.sample(first, 2) + first[::-1]


@pytest.mark.parametrize("seed", range(60))
def test_random_circuits_keep_their_unitary(seed):
    rng = random.Random(seed)
    width, ancillas = rng.randint(3, 5), rng.randint(1, 3)
    given = random_gates(rng, width)
    flips = as_flips(given)
    for form in (flips, merged(flips), at_lowest_rank(flips, 1e4, NO_DEADLINE)):
        found = with_shared_ands(form, range(width, width + ancillas))
        assert not any(map(is_toffoli, found))
        assert_same(given, found, width, ancillas)


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("ccx 012", 1),
        ("cswap 012; t 3; cswap 012", 1),
        ("ccx 012; ccx 234; ccx 012", 2),
        ("h 2; ccz 012; h 2; ccx 234; h 2; ccz 201; h 2", 2),
        ("h 2; h 2; ccx 012; h 2; h 2; ccx 234; ccx 012", 2),
        ("ccx 012; x 0; cx 01; ccx 013", 1),
        ("ccx 234; ccx 013; ccx 234; ccx 013", 2),
        ("ccx 012; h 0; ccx 013", 2),
    ],
)
def test_gates_share_an_and_where_their_products_agree(text, count):
    found = with_shared_ands(as_flips(gates(text)), [5, 6, 7])
    assert ands(found) == count
    assert_same(gates(text), found, 5, 3)


@pytest.mark.parametrize("text", ["ccx 123; cx 12; ccx 023", "ccx 034; ccx 234; ccx 124; ccx 014", "ccz 012; ccz 310"])
def test_products_with_a_common_factor_merge(text):
    found = merged(gates(text))
    assert sum(map(is_toffoli, found)) == 1
    assert_same(gates(text), found, 5)


def test_a_product_of_linear_polynomials_takes_three_gates_as_karatsuba_found():
    given = [x for i, j in product(range(2), repeat=2) for x in gates(f"ccx {i}{2 + j}{4 + i + j}")]
    given = gates("x 0; cx 23") + given[:2] + gates("cx 46; cx 15; z 1") + given[2:]
    found = at_lowest_rank(given, 1e5, NO_DEADLINE)
    assert sum(map(is_toffoli, found)) == 3
    assert_same(given, found, 7)


SEVEN_T = [
    "h 2; cx 12; tdg 2; cx 02; t 2; cx 12; tdg 2; cx 02; t 1; t 2; h 2; cx 01; t 0; tdg 1; cx 01",
    "h 2; t 0; t 1; t 2; cx 10; cx 21; cx 02; tdg 1; cx 01; tdg 0; tdg 1; t 2; cx 21; cx 02; cx 10; h 2",
]


def written_out(operations, text):
    parts = (relabelled(gates(text), each.wires) if each.key == "ccx" else [each] for each in operations)
    return [gate for part in parts for gate in part]


@pytest.mark.parametrize("text", SEVEN_T)
@pytest.mark.parametrize("is_inverted", [False, True])
def test_seven_t_gates_are_read_as_a_toffoli_gate(text, is_inverted):
    given = written_out(gates("ccx 012; ccx 234; ccx 102"), text)
    given = inverse(given) if is_inverted else given
    found = with_shared_ands(as_flips(with_ccz_gates(given)), [5, 6])
    assert ands(found) == 2
    assert not any(isinstance(each, Gate) and each.key in ("t", "tdg") for each in found)
    assert_same(given, found, 5, 2)


@pytest.mark.parametrize("seed", range(20))
def test_written_out_circuits_keep_their_unitary_with_a_gate_missing(seed):
    rng = random.Random(seed)
    given = written_out(random_gates(rng, 4), rng.choice(SEVEN_T))
    del given[rng.randrange(len(given))]
    assert_same(given, with_ccz_gates(given), 4)
