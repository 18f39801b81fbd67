"""Tells whether a matrix is Clifford+T without ancillas, up to a phase.

By Giles and Selinger, it is if its entries lie in Z[1/√2, i] and its determinant is an allowed power of e^(iπ/4).
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from .linalg import Indices, Matrix, compare, qubit_count
from .tolerances import EXACT_INFIDELITY

_ROOT2 = math.sqrt(2)
# Each exponent finds all smaller ones too, if the digits suffice. A double's tell no finer entries apart than the last.
_EXPONENTS = (3, *range(6, 24))
_UNITARITY_SLACK = 1e-9
"""For an entry of U†U. A wrong rounding to the ring leaves the Galois conjugate far from unitary."""


@dataclass(frozen=True)
class ExactMatrix:
    """(whole + root·√2) / 2^exponent. The first axis of the arrays holds the real and the imaginary part."""

    whole: Indices
    root: Indices
    exponent: int

    def value(self, root2: float = _ROOT2) -> Matrix:
        """With -√2 this is the Galois conjugate, which is unitary too."""
        parts = (self.whole + self.root * root2) / 2**self.exponent
        return np.asarray(parts[0] + 1j * parts[1])

    def transposed(self) -> "ExactMatrix":
        return ExactMatrix(self.whole.swapaxes(1, 2), self.root.swapaxes(1, 2), self.exponent)


@cache
def _stretch(exponent: int) -> tuple[float, int, int]:
    """A power of the unit 1 + √2 that shrinks conjugates from 2^exponent to 0.3, and its inverse as p + q√2."""
    factor, p, q = 1.0, 1, 0
    while 2**exponent / factor > 0.3:
        factor, p, q = factor * (1 + _ROOT2), 2 * q - p, p - q
    return factor * 2**exponent, p, q


def _round_to_ring(parts: "np.ndarray[tuple[int, ...], np.dtype[np.float64]]", exponent: int) -> ExactMatrix | None:
    # Where the conjugate a - b√2 is nearly zero, a and b√2 are each half of the number.
    factor, p, q = _stretch(exponent)
    a, b = np.rint(parts * (factor / 2)).astype(np.int64), np.rint(parts * (factor / 2 / _ROOT2)).astype(np.int64)
    whole, root = a * p + 2 * b * q, a * q + b * p  # the results are small, so an overflow on the way cancels
    if np.vdot(whole, root) or np.vdot(whole, whole) + 2 * np.vdot(root, root) != parts.shape[1] * 4**exponent:
        return None
    exact = ExactMatrix(whole, root, exponent)
    conjugate = exact.value(-_ROOT2)
    return exact if np.abs(conjugate.conj().T @ conjugate - np.eye(len(conjugate))).max() < _UNITARITY_SLACK else None


def _find(matrix: Matrix, powers: range, tolerance: float) -> ExactMatrix | None:
    """Tries the phases at which the determinant is e^(iπ/4) to one of the powers."""
    size = len(matrix)
    angle = np.angle(np.linalg.det(matrix))
    turned = [matrix * np.exp(1j * (math.pi * power / 4 - angle) / size) for power in powers]
    return _first_in_ring(turned, tolerance)


def _first_in_ring(turned: list[Matrix], tolerance: float) -> ExactMatrix | None:
    """Of matrices that differ by their phases."""
    candidates = [np.array([each.real, each.imag]) for each in turned]
    for exponent in _EXPONENTS:
        for parts in candidates:
            exact = _round_to_ring(parts, exponent)
            if exact and compare(turned[0], exact.value())[0] <= tolerance:
                return exact
    return None


def as_clifford_t(matrix: Matrix, tolerance: float = EXACT_INFIDELITY) -> ExactMatrix | None:
    return _find(matrix, range(0, len(matrix), 2 ** min(qubit_count(matrix) - 1, 3)), tolerance)


def needs_an_ancilla(matrix: Matrix) -> bool:
    """For a matrix that is not Clifford+T: whether only its determinant stands in the way."""
    return _find(matrix, range(len(matrix)), EXACT_INFIDELITY) is not None


def reflection_about(state: Matrix) -> ExactMatrix | None:
    """I - 2|ψ⟩⟨ψ|, which does not depend on the state's phase. None if no phase brings the state into the ring."""
    reflection = np.eye(len(state), dtype=np.complex128) - 2 * np.outer(state, state.conj())
    return _first_in_ring([reflection], 8 * EXACT_INFIDELITY)


def t_gates_shown(width: int, noise: float) -> int:
    """Rounding finds every matrix of up to so many T gates whose entries are off by ``noise`` at most.

    With t T gates, the transfer matrix has denominators of √2^t at most, and so the entries of 2^(t/4 + n/2).
    """
    # The phase comes from the determinant, which about doubles the noise.
    shown = [exponent for exponent in _EXPONENTS if _stretch(exponent)[0] * noise < 0.15]
    return max(0, 4 * max(shown, default=0) - 2 * width - 3)
