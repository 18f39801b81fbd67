"""Writes a wide unitary as a narrower one between two Cliffords.

If a unitary turns two Pauli strings that anticommute into Pauli strings, then Cliffords before and after it can move
both pairs to the last qubit, which is left idle. A full adder on four qubits is a Toffoli gate in this way.
"""

from dataclasses import dataclass

import numpy as np

from ..algebra import pauli_basis
from ..algebra.linalg import Matrix, compare, qubit_count
from ..algebra.tolerances import EXACT_INFIDELITY
from ..algebra.transfer import mixing_strings, rotation
from ..ir.circuit import Gate
from ..ir.core import CORE, inverse_of
from .reductions import image_of, pair_to_last_qubit

_PAULI_GATES = ((), ("h", "s", "s", "h"), ("s", "s"), ("h", "s", "s", "h", "s", "s"))  # I, X, Z and Y


@dataclass(frozen=True)
class Narrowed:
    """The unitary is ``before``, then the matrix on the first qubits, then ``after``."""

    before: list[Gate]
    matrix: Matrix
    after: list[Gate]


def _kept_pair(matrix: Matrix) -> tuple[int, int] | None:
    """Two strings that anticommute, and are the images of strings."""
    mixing = mixing_strings(matrix)
    kept = [
        string
        for string in range(len(matrix) ** 2)
        if not any(pauli_basis.anticommute(string, each) for each in mixing)
    ]
    return next(((a, b) for a in kept for b in kept if pauli_basis.anticommute(a, b)), None)


def without_last_qubit(wide: Narrowed) -> Narrowed | None:
    """None if no qubit can be made idle."""
    matrix, width = wide.matrix, qubit_count(wide.matrix)
    pair = _kept_pair(matrix)
    if pair is None:
        return None
    first, second = (image_of(string, matrix.conj().T)[0] for string in pair)
    if not pauli_basis.anticommute(first, second):
        return None
    before, undoing = pair_to_last_qubit(first, second, width), pair_to_last_qubit(*pair, width)
    split = CORE.matrix_of(undoing, width) @ matrix @ CORE.matrix_of(before, width).conj().T
    after = inverse_of(undoing)
    half = len(matrix) // 2
    # The signs leave a Pauli gate on the last qubit.
    for letter, keys in enumerate(_PAULI_GATES):
        unsigned = rotation(letter << 2 * (width - 1), width, np.pi / 2) @ split
        narrow = unsigned[:half, :half]
        if (
            np.linalg.norm(narrow) > 1
            and compare(unsigned, np.kron(np.eye(2), narrow).astype(complex))[0] <= EXACT_INFIDELITY
        ):
            signs = [Gate(key, (width - 1,)) for key in keys]
            return Narrowed(wide.before + before, narrow, signs + after + wide.after)
    return None
