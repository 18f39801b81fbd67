"""Finds a Pauli string that fixes a state. Cliffords turn it into one Z, which leaves a state on one qubit less."""

from typing import NamedTuple

import numpy as np

from ..algebra.linalg import Matrix, apply, qubit_count
from ..ir.circuit import Gate
from ..ir.core import CORE, inverse_of
from ..ir.pauli import PauliString
from .reductions import to_diagonal

_MOST_SHIFTS = 64
"""Each takes a transform of the whole state. As a rule, one in 2ᵗ fits a state of t T gates."""
_OVERLAP_SLACK = 1e-9
"""Only picks what to try, so it lies far above rounding."""


class Unfolded(NamedTuple):
    """The state is ``simpler``, in which one qubit has a fixed value, and then the gates."""

    simpler: Matrix
    gates: list[Gate]


def _walsh(values: Matrix) -> Matrix:
    """The Walsh-Hadamard transform, not normalised."""
    for qubit in range(qubit_count(values)):
        pairs = values.reshape(-1, 2, 2**qubit)
        values = np.stack([pairs[:, 0] + pairs[:, 1], pairs[:, 0] - pairs[:, 1]], axis=1).ravel()
    return values


def _shifts(state: Matrix) -> list[int]:
    """Candidates for the string's X part. Squares lose the signs that its Z part gives, so it only shifts them."""
    overlaps = np.abs(_walsh(np.abs(_walsh(state**2)) ** 2 + 0j))
    shifts = np.flatnonzero(overlaps > overlaps[0] * (1 - _OVERLAP_SLACK))[1:]
    return list(np.random.default_rng(0).permutation(shifts)[:_MOST_SHIFTS].tolist())


def by_symmetry(state: Matrix, tolerance: float) -> Unfolded | None:
    """Half of the simpler state's amplitudes are within the tolerance of 0. Strings of Z alone are not looked for."""
    width, indices = qubit_count(state), np.arange(len(state))
    for shift in _shifts(state):
        expectations = np.abs(_walsh(state[indices ^ shift].conj() * state))
        if expectations.max() < 1 - _OVERLAP_SLACK:
            continue
        gates = to_diagonal([PauliString.hermitian(shift, int(expectations.argmax()))], width)
        simpler = apply([(CORE.by_key[gate.key].matrix, gate.wires) for gate in gates], state[:, None], width)[:, 0]
        halves = (np.abs(simpler).reshape(-1, 2, 2**qubit).max(axis=(0, 2)) for qubit in range(width))
        if any(largest.min() <= tolerance for largest in halves):
            return Unfolded(simpler, inverse_of(gates))
    return None
