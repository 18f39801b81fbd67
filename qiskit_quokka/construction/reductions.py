"""Clifford gates that turn given Pauli strings into single letters on single qubits."""

from collections.abc import Collection, Sequence

import numpy as np

from ..algebra import pauli_basis
from ..algebra.linalg import Matrix, product, qubit_count
from ..algebra.transfer import rotation
from ..ir.circuit import Gate
from ..ir.core import CORE

_X, _Z, _Y = 1, 2, 3
_GATES_TO_Z = {_X: ("h",), _Z: (), _Y: ("s", "h")}


def image_of(string: int, clifford: Matrix) -> tuple[int, int]:
    """The string that the Clifford turns it into, and the sign."""
    coefficients = pauli_basis.images(clifford, np.array([string]))[0]
    image = int(np.abs(coefficients).argmax())
    return image, round(coefficients[image])


def _letters(string: int) -> dict[int, int]:
    letters = {qubit: string >> 2 * qubit & 3 for qubit in range(string.bit_length())}
    return {qubit: letter for qubit, letter in letters.items() if letter}


def _gather(letters: dict[int, int], pivot: int) -> list[Gate]:
    """Turns the letters into a Z on the pivot, which is one of their qubits. A Z on any other stays as it is."""
    gates = [Gate(key, (qubit,)) for qubit, letter in letters.items() for key in _GATES_TO_Z[letter]]
    return gates + [Gate("cx", (qubit, pivot)) for qubit in letters if qubit != pivot]


def _to_single_z(string: int, taken: Collection[int]) -> tuple[list[Gate], int]:
    """Also gives the qubit. The string commutes with a Z on each taken qubit, and is no product of those."""
    letters = _letters(string)
    pivot = max(qubit for qubit in letters if qubit not in taken)
    return _gather(letters, pivot), pivot


def to_diagonal(strings: Sequence[int], width: int) -> list[Gate]:
    """Turns independent strings that commute into a Z each, on different qubits."""
    gates: list[Gate] = []
    taken: list[int] = []
    for string in strings:
        reduction, pivot = _to_single_z(image_of(string, CORE.matrix_of(gates, width))[0], taken)
        gates += reduction
        taken.append(pivot)
    return gates


def pair_to_last_qubit(first: int, second: int, width: int) -> list[Gate]:
    """Turns two strings that anticommute into X and Z on the last qubit, up to their signs."""
    last = width - 1
    gates, pivot = _to_single_z(first, ())
    if pivot != last:
        gates += [Gate("cx", (last, pivot)), Gate("cx", (pivot, last))]
    gates.append(Gate("h", (last,)))
    # The first is now an X there, so the second has a Z or a Y there. Neither H S H nor a CX onto it moves that X.
    letters = _letters(image_of(second, CORE.matrix_of(gates, width))[0])
    if letters[last] == _Y:
        gates += [Gate(key, (last,)) for key in ("h", "s", "h")]
    return gates + _gather({**letters, last: _Z}, last)


def gates_for_layers(layers: Sequence[Sequence[int]], matrix: Matrix) -> tuple[list[Gate], Matrix]:
    """Gates with each layer's T gates side by side, and the Clifford that must follow them to make the matrix."""
    width = qubit_count(matrix)
    gates: list[Gate] = []
    turned = product([], width)
    for layer in layers:
        frame = CORE.matrix_of(gates, width) @ turned.conj().T  # the gates are this Clifford after the rotations
        pivots: dict[int, int] = {}
        for string in layer:
            reduction, pivot = _to_single_z(image_of(string, frame)[0], pivots)
            pivots[pivot] = string
            gates += reduction
            frame = CORE.matrix_of(reduction, width) @ frame
        for pivot, string in pivots.items():
            gates.append(Gate("t" if image_of(string, frame)[1] > 0 else "tdg", (pivot,)))
            turned = rotation(string, width) @ turned
    return gates, matrix @ CORE.matrix_of(gates, width).conj().T
