"""Core gates for a matrix in Z[1/√2, i] that has no circuit without an ancilla, or has a cheaper one with it.

A diagonal matrix is a sum of angles on products of bits. A product of k bits has CX and T gates of its own only if its
angle is a multiple of 2^(k-1) eighths of a turn. Otherwise the ancilla takes the product of some of the bits, and
stands in for them. The phases that this leaves on the way are undone when the ancilla is cleared.
"""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from ..algebra import pauli_basis
from ..algebra.linalg import Indices, Matrix, qubit_count
from ..algebra.ring import as_clifford_t
from ..algebra.tolerances import EXACT_INFIDELITY
from ..ir.circuit import Gate
from ..ir.core import CORE, GATES_FOR, inverse_of
from ..ir.pauli import set_bits
from .cliffords import tableau_gates
from .phase_polynomial import Monomial, parity_phases, product_angles
from .relative_phases import flip_up_to_phases
from .wide_exact import as_diagonal_between_cliffords

_EIGHTH = math.pi / 4


def _needs_the_ancilla(bits: int, eighths: int) -> bool:
    return bits.bit_count() > 1 and eighths % 2 ** (bits.bit_count() - 1) != 0


def _substituted(bits: int, taken: int, ancilla: int) -> int:
    """The product with the ancilla in place of the bits that it has taken."""
    return (bits & ~taken) | (1 << ancilla)


def _gates_for_products(eighths: dict[int, int], width: int) -> list[Gate]:
    """For products that all have gates of their own. Sets of bits are masks."""
    states = np.arange(2**width)
    angles = np.zeros(2**width)
    for bits, count in eighths.items():
        angles += (states & bits == bits) * count * _EIGHTH
    gates: list[Gate] = []
    for phase in parity_phases(Monomial(angles, np.eye(2**width, dtype=np.complex128))):
        gates += phase.gates + [Gate(key, (phase.qubit,)) for key in GATES_FOR[phase.eighths or 0]]
    return gates


def _cheapest_stand_in(hard: dict[int, int], ancilla: int) -> tuple[int, list[int]]:
    """The bits for the ancilla to take, and the products that this serves: the most for each bit that it takes."""

    def served_by(taken: int) -> list[int]:
        holding = [bits for bits in hard if bits & taken == taken]
        return [bits for bits in holding if not _needs_the_ancilla(_substituted(bits, taken, ancilla), hard[bits])]

    choices = [taken for taken in range(2**ancilla) if taken.bit_count() > 1]
    taken = max(choices, key=lambda each: len(served_by(each)) / (each.bit_count() - 1))
    return taken, served_by(taken)


def _diagonal_gates(eighths: Indices) -> list[Gate]:
    """``eighths`` has the angle of each product. The ancilla is the qubit after the last."""
    ancilla = len(eighths).bit_length() - 1
    angles = dict(enumerate(eighths.tolist()))
    hard = {bits: count for bits, count in angles.items() if _needs_the_ancilla(bits, count)}
    gates = _gates_for_products({bits: count for bits, count in angles.items() if bits not in hard}, ancilla)
    while hard:
        taken, served = _cheapest_stand_in(hard, ancilla)
        flip = flip_up_to_phases(list(set_bits(taken)), ancilla)
        shortened = {_substituted(bits, taken, ancilla): hard.pop(bits) for bits in served}
        gates += flip + _gates_for_products(shortened, ancilla + 1) + inverse_of(flip)
    return gates


def gates_with_an_ancilla(matrix: Matrix) -> list[Gate] | None:
    """Right up to a phase. None unless the matrix is a diagonal of eighths of a turn between two Cliffords."""
    form = as_diagonal_between_cliffords(matrix)
    if form is None or pauli_basis.is_clifford(matrix):
        return None
    before, monomial = form
    angles = monomial.angles - monomial.angles[0]
    if np.abs(angles / _EIGHTH - np.rint(angles / _EIGHTH)).max() > math.sqrt(EXACT_INFIDELITY):
        return None
    eighths = np.rint(product_angles(angles) / _EIGHTH).astype(np.int64) % 8
    done = np.exp(1j * angles)[:, None] * CORE.matrix_of(before, qubit_count(matrix))
    return before + _diagonal_gates(eighths) + tableau_gates(matrix @ done.conj().T)


def determinant_phases(matrix: Matrix) -> Iterator[Matrix]:
    """Phases D on the product of all bits, or all but one, such that the matrix is D and then needs no ancilla."""
    states, last = np.arange(len(matrix)), len(matrix) - 1
    for bits in [*(last ^ 1 << qubit for qubit in range(qubit_count(matrix))), last]:
        phases = (np.diag(np.exp(1j * eighths * _EIGHTH * (states & bits == bits))) for eighths in range(1, 8))
        yield from islice((phase for phase in phases if as_clifford_t(matrix @ phase.conj())), 1)
