"""Matrices with too few digits to be unitary.

Such a matrix M stands for any unitary that rounds to it, and the work is done on the nearest one, P. If rounding moved
M by r at most, in the Frobenius norm, all of those lie within r + |M - P| of P. That bounds their angle to P, which is
arcsin √infidelity. Angles add up, so the rounding's angle comes out of epsilon's.
"""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from ..algebra.linalg import Matrix
from ..algebra.unitaries import checked_columns, checked_unitary
from ..errors import InvalidInputError


@dataclass(frozen=True)
class Rounded:
    unitary: Matrix
    """Or its first columns."""
    angle: float = 0.0


def widened(infidelity: float, angle: float) -> float:
    """The infidelity that lies this much further away, or nearer if the angle is negative."""
    if not angle or not 0 <= infidelity <= 1:  # a bad epsilon is left for the options to refuse
        return infidelity
    return math.sin(min(max(math.asin(math.sqrt(infidelity)) + angle, 0), math.pi / 2)) ** 2


def _digit_counts(text: str) -> list[int]:
    """The numbers of digits that decimals in the text have, the greatest first."""
    counts = set()
    for literal in set(re.findall(r"(?<!\d)\d*\.\d+(?:[eE][+-]?\d{1,3})?", text)):
        number = Decimal(literal).as_tuple()
        if any(number.digits):
            counts.add(min(len(number.digits), -int(number.exponent)))
    return sorted((count for count in counts if count > 0), reverse=True)


def nearest_unitary(matrix: Matrix, text: str, factor: complex, epsilon: float | None) -> Rounded:
    """For ``factor * matrix``, whose entries were written as ``text``. ``epsilon`` is None where none can be given."""
    with np.errstate(all="ignore"):
        matrix = factor * matrix
    checked = checked_columns if matrix.ndim == 2 and len(matrix) > len(matrix.T) else checked_unitary
    try:
        return Rounded(checked(matrix))
    except InvalidInputError:
        if matrix.ndim != 2 or len(matrix) < len(matrix.T) or not np.abs(matrix).max(initial=0) < 2:
            raise
        left, singular_values, right = np.linalg.svd(matrix, full_matrices=False)
        unitary = checked(left @ right)
        distance = float(np.linalg.norm(singular_values - 1))
        for digits in _digit_counts(text):
            reach = abs(factor) * 0.5 * 10.0**-digits * math.sqrt(2 * matrix.size)
            if distance <= reach:
                break
        else:
            raise
    angle = math.asin(min(1, (reach + distance) / math.sqrt(len(matrix.T))))
    if epsilon is None or widened(epsilon, -angle) == 0:
        remedy = "" if epsilon is None else f", or an --epsilon above that (now {epsilon:g})"
        raise ValueError(
            f"the matrix is not unitary as it stands, and rounding to {digits} digits leaves it open by an infidelity "
            f"of up to {widened(0, angle):.2g}; give eight digits or more{remedy}"
        )
    return Rounded(unitary, angle)
