"""The meeting in the middle, against a plain breadth-first search on matrices of doubles."""

from functools import cache
from itertools import combinations

import numpy as np
import pytest
from qiskit.circuit.library import CCXGate
from qiskit.quantum_info import Operator, Pauli, random_clifford

from qiskit_quokka.algebra.pauli_basis import is_clifford, transfer_matrix
from qiskit_quokka.algebra.ring import as_clifford_t
from qiskit_quokka.algebra.transfer import rotation
from qiskit_quokka.ir.dense_paulis import all_strings
from qiskit_quokka.limits import NO_DEADLINE, Deadline, Limit
from qiskit_quokka.search.rotations import all_layers, quick_bound, search_layers

TOFFOLI = as_clifford_t(Operator(CCXGate()).data)


def product_of(strings, width):
    matrix = np.eye(2**width, dtype=complex)
    for string in strings:
        matrix = rotation(string.dense_index, width) @ matrix
    return matrix


def class_of(matrix):
    """Equal for matrices that differ by a Clifford after them."""
    rows = transfer_matrix(matrix)
    return np.sort(np.abs(rows @ np.sin(np.arange(len(rows)) ** 2 + 1))).round(7).tobytes()


def commute(a, b, width):
    first, second = (Pauli(each.to_label(width)) for each in (a, b))
    return first.commutes(second)


@cache
def brute_force(width, widest, most):
    """For each number of layers, a matrix of each class that needs so many."""
    layers = [(string,) for string in all_strings(width)[1:]]
    if widest == 2:
        layers += [pair for pair in combinations(all_strings(width)[1:], 2) if commute(*pair, width)]
    moves = [product_of(layer, width) for layer in layers]
    levels = [[np.eye(2**width, dtype=complex)]]
    seen = {class_of(levels[0][0])}
    for _ in range(most):
        reached = {class_of(move @ matrix): move @ matrix for matrix in levels[-1] for move in moves}
        levels.append([matrix for key, matrix in reached.items() if key not in seen])
        seen |= reached.keys()
    return levels


def search(exact, widest, work=None, memory_limit=None, deadline=NO_DEADLINE):
    return search_layers(exact, widest, range(30), work, memory_limit, deadline)


@pytest.mark.parametrize(("width", "widest", "most"), [(1, 1, 7), (2, 1, 3), (2, 2, 2), (3, 1, 1)])
def test_the_fewest_layers_are_those_of_brute_force(width, widest, most):
    random = np.random.default_rng(0)
    for count, level in enumerate(brute_force(width, widest, most)):
        for place in random.permutation(len(level))[:15]:
            matrix = random_clifford(width, random).to_matrix() @ level[place]
            exact = as_clifford_t(matrix)
            found = search(exact, widest)
            assert len(found.layers) == found.lower_bound == count
            assert quick_bound(exact, widest, NO_DEADLINE) <= count
            strings = [string for layer in found.layers for string in layer]
            assert is_clifford(matrix @ product_of(strings, width).conj().T)


@pytest.mark.parametrize(("width", "widest", "count"), [(2, 1, 12), (3, 1, 7), (2, 2, 4), (3, 3, 2)])
def test_planted_layers_are_never_ruled_out_and_both_ends_agree(width, widest, count):
    random = np.random.default_rng(1)
    layers = all_layers(width, widest)
    for _ in range(8):
        matrix = product_of(
            [string for place in random.integers(len(layers), size=count) for string in layers[place]], width
        )
        forwards, backwards = (search(as_clifford_t(each), widest) for each in (matrix, matrix.conj().T))
        assert len(forwards.layers) == len(backwards.layers) <= count
        assert sum(map(len, forwards.layers)) == sum(map(len, backwards.layers))


def test_the_layers_are_all_independent_commuting_sets():
    # Three qubits have 135 largest commuting groups, each with 28 bases, and each string commutes with 30 others.
    assert np.bincount([len(layer) for layer in all_layers(3, 3)]).tolist() == [0, 63, 63 * 30 // 2, 135 * 28]


def test_a_limit_leaves_a_true_bound():
    short = search(TOFFOLI, 1, work=1e4)
    assert (short.layers, short.limit) == (None, Limit.WORK)
    assert 2 < short.lower_bound < 7
    late = search(TOFFOLI, 1, deadline=Deadline.after(0))
    assert (late.layers, late.limit) == (None, Limit.TIME)


def test_little_memory_moves_the_meeting_but_not_the_answer():
    assert len(search(TOFFOLI, 1, memory_limit=1).layers) == 7
