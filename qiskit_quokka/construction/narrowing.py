"""Writes a wide unitary as a narrower one between two Cliffords.

If a unitary turns two Pauli strings that anticommute into Pauli strings, then Cliffords before and after it can move
both pairs to the last qubit, which is left idle. A full adder on four qubits is a Toffoli gate in this way.
"""

from dataclasses import dataclass

import numpy as np

from ..algebra.linalg import Matrix, compare, qubit_count
from ..algebra.tolerances import EXACT_INFIDELITY
from ..ir.circuit import Gate
from ..ir.core import CORE, GATES_FOR_X, inverse_of
from ..ir.dense_paulis import all_strings, image_of, mixing_strings
from ..ir.pauli import PauliString
from .reductions import pair_to_last_qubit

_PAULI_GATES = {"I": (), "X": GATES_FOR_X, "Z": ("s", "s"), "Y": ("h", "s", "s", "h", "s", "s")}


@dataclass(frozen=True)
class Narrowed:
    """The unitary is ``before``, then the matrix on the first qubits, then ``after``."""

    before: list[Gate]
    matrix: Matrix
    after: list[Gate]


def _kept_pair(matrix: Matrix) -> tuple[PauliString, PauliString] | None:
    """Two strings that anticommute, and are the images of strings."""
    mixing = mixing_strings(matrix)
    strings = all_strings(qubit_count(matrix))
    kept = [string for string in strings if not any(string.anticommutes(each) for each in mixing)]
    return next(((a, b) for a in kept for b in kept if a.anticommutes(b)), None)


def without_last_qubit(wide: Narrowed) -> Narrowed | None:
    """None if no qubit can be made idle."""
    matrix, width = wide.matrix, qubit_count(wide.matrix)
    pair = _kept_pair(matrix)
    if pair is None:
        return None
    first, second = (image_of(string, matrix.conj().T) for string in pair)
    if not first.anticommutes(second):
        return None
    before, undoing = pair_to_last_qubit(first, second, width), pair_to_last_qubit(*pair, width)
    split = CORE.matrix_of(undoing, width) @ matrix @ CORE.matrix_of(before, width).conj().T
    after = inverse_of(undoing)
    half = len(matrix) // 2
    # The signs leave a Pauli gate on the last qubit.
    for letter, keys in _PAULI_GATES.items():
        unsigned = PauliString.single(letter, width - 1).to_matrix(width) @ split
        narrow = unsigned[:half, :half]
        widened = np.kron(np.eye(2), narrow).astype(complex)
        if np.linalg.norm(narrow) > 1 and compare(unsigned, widened)[0] <= EXACT_INFIDELITY:
            signs = [Gate(key, (width - 1,)) for key in keys]
            return Narrowed(wide.before + before, narrow, signs + after + wide.after)
    return None
