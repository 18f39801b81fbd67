"""Exact gates are found whatever follows them, and nothing is found in a random unitary."""

import numpy as np
import pytest
from helpers import infidelity, parse, random_t_word
from qiskit.circuit.library import RZGate
from qiskit.quantum_info import Operator, random_unitary

from qiskit_quokka.passes.exact_blocks.denominators import exponents, with_conjugate
from qiskit_quokka.passes.exact_blocks.peeling import deep_up_to_runs, up_to_runs, up_to_z_rotation


def random_runs(seed):
    return np.kron(random_unitary(2, seed).data, random_unitary(2, seed + 1).data)


def t_gates(peeled):
    return sum(gate.key in ("t", "tdg") for gate in peeled.gates)


def assert_only_runs_are_missing(block, peeled):
    rest = (block @ peeled.matrix.conj().T).reshape(2, 2, 2, 2).swapaxes(1, 2).reshape(4, 4)
    np.testing.assert_allclose(np.linalg.svd(rest, compute_uv=False), [2, 0, 0, 0], atol=1e-12)


def test_a_vector_gets_its_conjugate_and_its_exponents():
    root = np.sqrt(0.5)
    pair = with_conjugate(np.array([0.5, -0.5, root, 0]) + 1e-10)
    np.testing.assert_allclose(pair, [[0.5, -0.5, root, 0], [0.5, -0.5, -root, 0]], rtol=0, atol=1e-15)
    assert exponents(pair).tolist() == [2, 2, 1, 0]


@pytest.mark.parametrize("count", [0, 1, 2, 9, 38])
def test_a_run_is_found_behind_a_rotation_about_z(count):
    exact = Operator(parse("; ".join(["s 0", "h 0", *["t 0; h 0"] * count]), 1)).data
    peeled = up_to_z_rotation(RZGate(0.7).to_matrix() @ exact)
    assert t_gates(peeled) == count
    assert abs((exact @ peeled.matrix.conj().T)[0, 1]) < 1e-13


@pytest.mark.parametrize("count", [0, 1, 3, 8, 25])
@pytest.mark.parametrize("seed", range(3))
def test_a_block_is_found_behind_any_runs(seed, count):
    block = random_runs(seed) @ Operator(random_t_word(seed, 2, count)).data
    peeled = up_to_runs(block)
    assert t_gates(peeled) <= count
    assert_only_runs_are_missing(block, peeled)


def test_a_swap_is_not_taken_for_runs():
    swap = Operator(parse("swap 0 1", 2)).data
    assert infidelity(up_to_runs(swap).matrix, np.eye(4)) > 0.1
    assert_only_runs_are_missing(swap, up_to_runs(swap))


def test_the_runs_that_follow_show_a_deeper_block():
    exact = Operator(parse("; ".join(["cx 0 1", *["h 1; t 1"] * 36, "h 1; cx 0 1"]), 2)).data
    block, phases = random_runs(0) @ exact, np.kron(RZGate(0.3).to_matrix(), RZGate(1.1).to_matrix())
    assert up_to_runs(block) is None
    peeled = deep_up_to_runs(block, phases @ random_runs(0).conj().T)
    assert t_gates(peeled) <= 36
    assert_only_runs_are_missing(block, peeled)


@pytest.mark.parametrize("seed", range(5))
def test_a_random_unitary_has_no_gates(seed):
    assert up_to_z_rotation(random_unitary(2, seed).data) is None
    assert up_to_runs(random_unitary(4, seed).data) is None
    assert deep_up_to_runs(random_unitary(4, seed).data, random_runs(seed)) is None
