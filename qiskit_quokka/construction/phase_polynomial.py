"""Writes a diagonal matrix as phases on parities of its qubits, which is its phase polynomial.

The phases are first written as a sum over products of bits. A product of k bits is a signed sum of the parities of its
subsets, over 2^(k-1). A whole turn more on a product changes nothing in the matrix, but changes the parities' angles.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from ..algebra import pauli_basis
from ..algebra.linalg import Matrix, compare, qubit_count
from ..algebra.pauli_basis import Reals
from ..algebra.tolerances import SUMMED_ANGLE
from ..ir.circuit import Gate
from ..ir.pauli import set_bits

_EIGHTH = math.pi / 4
_ROUNDS = 2  # of choosing each turn in view of the others


class ParityPhase(NamedTuple):
    """CX gates that bring a parity to a qubit, and the angle of the phase gate that follows them."""

    gates: list[Gate]
    qubit: int
    angle: float

    @property
    def eighths(self) -> int | None:
        """None if the angle is no multiple of π/4."""
        return round(self.angle / _EIGHTH) % 8 if _is_exact(np.array(self.angle)) else None


class Monomial(NamedTuple):
    """The diagonal matrix with these angles, and then a permutation that CX and X gates can make."""

    angles: Reals
    permutation: Matrix


def as_monomial(matrix: Matrix, tolerance: float) -> Monomial | None:
    """None if the matrix is not of this form, within the infidelity."""
    columns, rows = np.arange(len(matrix)), np.abs(matrix).argmax(axis=0)
    angles = np.angle(matrix[rows, columns])
    permutation = np.zeros_like(matrix)
    permutation[rows, columns] = 1
    if len(set(rows)) < len(matrix) or compare(matrix, permutation * np.exp(1j * angles))[0] > tolerance:
        return None
    return Monomial(angles, permutation) if pauli_basis.is_clifford(permutation) else None


def _is_exact(angles: Reals) -> "np.ndarray[tuple[int, ...], np.dtype[np.bool_]]":
    return np.asarray(np.abs(angles - np.rint(angles / _EIGHTH) * _EIGHTH) < SUMMED_ANGLE)


@cache
def _transforms(width: int) -> tuple[Reals, Reals]:
    """From the phases to the products' angles, and from those to the parities'. Sets of qubits are bit masks."""
    sets = np.arange(2**width)
    sizes = np.array([each.bit_count() for each in range(2**width)])
    is_subset = sets[:, None] & sets == sets[:, None]
    to_products = is_subset.T * (-1.0) ** (sizes[:, None] + sizes)
    to_parities = is_subset * (-1.0) ** (sizes[:, None] + 1) / 2.0 ** (sizes - 1)
    return to_products, to_parities


def _cancelled(angles: Reals, turns: dict[int, Reals]) -> Reals:
    """Without the parities that whole turns can remove. A turn changes only subsets, so the largest sets go first."""
    for qubits, turn in turns.items():
        count = round(angles[qubits] / turn[qubits])
        if abs(angles[qubits] - count * turn[qubits]) < SUMMED_ANGLE:
            angles = angles - count * turn
    return angles


def _cost(angles: Reals) -> tuple[int, int]:
    """The inexact rotations, and then the T gates."""
    exact = angles[1:][_is_exact(angles[1:])]
    return len(angles) - 1 - len(exact), int((np.rint(exact / _EIGHTH) % 2).sum())


def product_angles(phases: Reals) -> Reals:
    """The angle on each product of bits."""
    return _transforms(len(phases).bit_length() - 1)[0] @ phases


def _parity_angles(phases: Reals) -> Reals:
    """The turns are chosen one at a time. Those on three bits or fewer change only Clifford gates."""
    _, to_parities = _transforms(len(phases).bit_length() - 1)
    wide = [qubits for qubits in reversed(range(len(phases))) if qubits.bit_count() > 3]
    turns = {qubits: 2 * math.pi * to_parities[:, qubits] for qubits in wide}
    angles = _cancelled(to_parities @ np.angle(np.exp(1j * product_angles(phases))), turns)
    for qubits in wide * _ROUNDS:
        counts = range(2 ** (qubits.bit_count() - 3))
        angles = min((_cancelled(angles + count * turns[qubits], turns) for count in counts), key=_cost)
    return angles


def _gray_code(bits: int) -> list[int]:
    """All masks of so many bits, each of which differs from the last in one."""
    return [index ^ (index >> 1) for index in range(2**bits)]


def parity_phases(monomial: Monomial) -> list[ParityPhase]:
    """They make the diagonal, up to a phase. Each qubit visits its parities with the lower ones in Gray code order."""
    angles = _parity_angles(monomial.angles)
    phases = []
    for qubit in range(qubit_count(monomial.permutation)):
        held = 0
        visits = [(lower, float(angles[2**qubit + lower])) for lower in _gray_code(qubit)]
        needed = [(lower, angle) for lower, angle in visits if abs(math.remainder(angle, 2 * math.pi)) > SUMMED_ANGLE]
        for lower, angle in [*needed, (0, 0.0)]:  # the last restores the qubit
            gates = [Gate("cx", (control, qubit)) for control in set_bits(held ^ lower)]
            phases.append(ParityPhase(gates, qubit, angle))
            held = lower
    return phases
