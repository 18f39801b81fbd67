"""Reduces a state to states on fewer qubits: its tensor factors, and its coordinates in the span of its support."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..algebra.linalg import Matrix, qubit_count
from ..ir.circuit import Gate, Wires
from ..ir.pauli import set_bits


class StateFactor(NamedTuple):
    state: Matrix
    qubits: Wires


class Factorisation(NamedTuple):
    factors: list[StateFactor]
    """Their product has the state's phase."""
    distance: float
    """A bound on the norm of what their product lacks."""


class Compression(NamedTuple):
    """The state is ``inner`` on the qubits, with the others at 0, and then the gates, which are CX and X."""

    inner: Matrix
    qubits: Wires
    gates: list[Gate]


def _split(state: Matrix, group: Sequence[int]) -> tuple[Matrix, Matrix, float]:
    """A product of states on the group and on the rest, and its distance, which is 0 if the state is such a product."""
    width = qubit_count(state)
    axes = [width - 1 - qubit for qubit in reversed(group)]
    table = np.moveaxis(state.reshape((2,) * width), axes, range(len(axes))).reshape(2 ** len(group), -1)
    rest = table[np.linalg.norm(table, axis=1).argmax()]
    rest = rest / np.linalg.norm(rest)
    own = (table * rest.conj()).sum(axis=1)  # a pairwise sum, which keeps more digits than a matrix product
    return own / np.linalg.norm(own), rest, float(np.linalg.norm(table - np.outer(own, rest)))


def _entangled_groups(state: Matrix, tolerance: float) -> list[Wires]:
    """Fixing a qubit's value only splits factors. So as the qubits are freed one by one, each joins whole groups."""
    slices = [state]
    while len(slices[-1]) > 2:
        half = max(np.split(slices[-1], 2), key=lambda each: float(np.linalg.norm(each)))
        slices.append(half / np.linalg.norm(half))
    groups: list[Wires] = []
    for qubit, part in enumerate(reversed(slices)):
        apart = [group for group in groups if _split(part, group)[2] <= tolerance]
        joined = sorted(member for group in groups if group not in apart for member in group)
        groups = [*apart, (*joined, qubit)]
    return groups


def state_factors(state: Matrix, tolerance: float) -> Factorisation:
    """The smallest factors. Each split may move the state by this distance."""
    factors, total, qubits = [], 0.0, tuple(range(qubit_count(state)))
    for group in _entangled_groups(state, tolerance)[:-1]:
        own, state, distance = _split(state, [qubits.index(qubit) for qubit in group])
        factors.append(StateFactor(own, group))
        qubits, total = tuple(qubit for qubit in qubits if qubit not in group), total + distance
    return Factorisation([*factors, StateFactor(state, qubits)], total)


def compressed(state: Matrix) -> Compression:
    """Onto as many qubits as the affine span of its support has dimensions. Each other qubit is a parity of those."""
    support = np.flatnonzero(state)
    offset = int(support[0])
    differences = support ^ offset
    basis: dict[int, int] = {}  # in reduced echelon form, by pivot
    while vector := int(differences.max()):
        pivot = vector.bit_length() - 1
        differences = np.where(differences >> pivot & 1, differences ^ vector, differences)
        basis = {other: row ^ vector if row >> pivot & 1 else row for other, row in basis.items()} | {pivot: vector}
    for pivot, row in basis.items():
        if offset >> pivot & 1:
            offset ^= row
    pivots, indices = tuple(sorted(basis)), np.array([offset])
    for pivot in pivots:
        indices = np.concatenate([indices, indices ^ basis[pivot]])
    gates = [Gate("cx", (pivot, qubit)) for pivot in pivots for qubit in set_bits(basis[pivot]) if qubit != pivot]
    return Compression(state[indices], pivots, gates + [Gate("x", (qubit,)) for qubit in set_bits(offset)])
