"""States with few terms, after Gleinig and Hoefler, "An Efficient Algorithm for Sparse Quantum State Preparation".

The circuit is found backwards. CX gates make two terms differ in one qubit, and a reflection of that qubit merges them,
under controls that no other term meets. That takes two one-qubit unitaries for each term, whatever the width.
"""

import cmath

import numpy as np
from numpy.typing import NDArray

from ..algebra.linalg import Matrix, qubit_count
from ..ir.circuit import Circuit, Gate
from ..ir.core import CORE
from ..ir.operations import Operation
from .state_circuits import controlled_x, unitary_from_zero, unitary_on

Bits = NDArray[np.bool_]
"""A row for each term, and a column for each qubit."""


def _isolated(bits: Bits, terms: list[int]) -> tuple[int, list[int]]:
    """A term that few qubits tell from the others, and the terms that only the last of those qubits rules out."""
    rivals: list[int] = []
    while len(terms) > 1:
        ones = bits[terms].sum(axis=0)
        fewer = np.minimum(ones, len(terms) - ones)
        qubit = int(np.where(fewer > 0, fewer, len(terms)).argmin())
        is_rare = bits[terms, qubit] == (ones[qubit] == fewer[qubit])
        terms, rivals = np.array(terms)[is_rare].tolist(), np.array(terms)[~is_rare].tolist()
    return terms[0], rivals


def _controls(bits: Bits, pair: list[int], target: int) -> list[int]:
    """Few qubits besides the target, on one of which each other term differs from the pair."""
    differences = np.delete(bits, pair, axis=0) ^ bits[pair[0]]
    differences[:, target] = False
    controls: list[int] = []
    while len(differences):
        controls.append(int(differences.sum(axis=0).argmax()))
        differences = differences[~differences[:, controls[-1]]]
    return controls


def _reflection(pair: Matrix, bits: Bits, controls: list[int], target: int) -> list[Operation] | None:
    """Swaps the pair of amplitudes with the target's 0, in the phase of the first, where the controls hold the bits."""
    flip = controlled_x(controls, target, len(bits))
    if flip is None:
        return None
    axis = pair / np.linalg.norm(pair) * (abs(pair[0]) / pair[0]) + [1, 0]
    from_x = unitary_from_zero(axis / np.linalg.norm(axis)) @ CORE.by_key["h"].matrix
    negations = [Gate("x", (qubit,)) for qubit in controls if not bits[qubit]]
    return [*negations, unitary_on(target, from_x.conj().T), flip, unitary_on(target, from_x), *negations]


def sparse_state(state: Matrix) -> Circuit | None:
    """None if a reflection needs every qubit, and so has none to borrow."""
    support = np.flatnonzero(state)
    amplitudes, bits = state[support], (support[:, None] >> np.arange(qubit_count(state)) & 1).astype(bool)
    steps: list[list[Operation]] = []
    while len(bits) > 1:
        first, rivals = _isolated(bits, list(range(len(bits))))
        second, _ = _isolated(bits, rivals)
        differing = np.flatnonzero(bits[first] ^ bits[second]).tolist()
        target = next(qubit for qubit in differing if (bits[rivals, qubit] != bits[first, qubit]).all())
        others = [qubit for qubit in differing if qubit != target]
        bits[:, others] ^= bits[:, [target]]
        zero, one = (second, first) if bits[first, target] else (first, second)
        pair = amplitudes[[zero, one]]
        amplitudes[zero] = np.linalg.norm(pair) * pair[0] / abs(pair[0])
        if len(bits) == 2:
            split: list[Operation] | None = [unitary_on(target, unitary_from_zero(pair / amplitudes[zero]))]
        else:
            split = _reflection(pair, bits[zero], _controls(bits, [zero, one], target), target)
        if split is None:
            return None
        steps.append([*split, *(Gate("cx", (target, qubit)) for qubit in others)])
        amplitudes, bits = np.delete(amplitudes, one), np.delete(bits, one, axis=0)
    start = [Gate("x", (qubit,)) for qubit in np.flatnonzero(bits[0]).tolist()]
    return Circuit([*start, *(each for step in reversed(steps) for each in step)], cmath.phase(amplitudes[0]))
