"""Adds up what the rules leave of a path sum: term by term if it is small, or else as a formula for the solver."""

import cmath
import math

import numpy as np

from ..encoding.formula import Formula
from .bounds import NOT_ZERO, Bounds
from .path_sum import PathSum
from .rotation import EIGHTH

_MAX_ENUMERATED_VARIABLES = 18
_POINTS_AT_ONCE = 2**13


def _all_eighths(path_sum: PathSum) -> "np.ndarray[tuple[int, ...], np.dtype[np.float64]]":
    numbers = 2 * np.arange(2**path_sum.variables) + 1  # the first bit is the constant
    chunks = np.array_split(numbers, 1 + len(numbers) // _POINTS_AT_ONCE)
    places = np.arange(1 + path_sum.variables)
    return np.concatenate([path_sum.eighths_at((chunk[:, None] >> places & 1).astype(np.uint8)) for chunk in chunks])


def enumerated_bounds(path_sum: PathSum) -> Bounds | None:
    """On 1 - |sum|². None if there are too many terms. For whole eighths, 0 means exactly 0."""
    if path_sum.is_zero:
        return Bounds.at(1.0)
    if path_sum.variables > _MAX_ENUMERATED_VARIABLES:
        return None
    eighths = _all_eighths(path_sum)
    if not path_sum.is_exact:
        return Bounds.at(1 - math.ldexp(abs(np.exp(1j * EIGHTH * eighths).sum()) ** 2, path_sum.scale))
    tallies = np.bincount(eighths.astype(np.int64), minlength=8)
    a, b, c, d = (tallies[:4] - tallies[4:]).tolist()  # the sum is a + bω + cω² + dω³
    whole, root = a * a + b * b + c * c + d * d, a * b + b * c + c * d - d * a
    if root == 0 and math.ldexp(whole, path_sum.scale) == 1:
        return Bounds.at(0.0)
    return Bounds.at(max(NOT_ZERO.lower, 1 - math.ldexp(whole + root * math.sqrt(2), path_sum.scale)))


def enumerated_eighths(path_sum: PathSum) -> int:
    """The angle of an exact sum of modulus 1, which can only be an eighth root of unity."""
    return round(cmath.phase(np.exp(1j * EIGHTH * _all_eighths(path_sum)).sum()) / EIGHTH) % 8


def _add_parity(formula: Formula, variables: list[int], weight: complex) -> None:
    """The weight applies where an odd number of the variables are true."""
    total = variables[0]
    for variable in variables[1:]:
        earlier, total = total, formula.new_variable()
        for first, second in ((earlier, variable), (-earlier, -variable)):
            formula.add((first, second, -total))
            formula.add((first, -second, total))
    formula.add_equal([total], [formula.new_variable(weight)])


def formula_for(path_sum: PathSum) -> Formula:
    """Its count has the path sum's modulus."""
    formula, form = Formula(), path_sum.form
    quarters = (np.diag(form)[1:] + 2 * form[0, 1:]) % 4
    variables = np.array([0, *(formula.new_variable((1, 1j, -1, -1j)[count]) for count in quarters)])
    for first, second in np.argwhere(np.tril(form[1:, 1:] % 2, -1)) + 1:
        a, b, both = int(variables[first]), int(variables[second]), formula.new_variable(-1)
        for clause in ((a, -both), (b, -both), (-a, -b, both)):
            formula.add(clause)
    for parity, eighths in zip(path_sum.parities, path_sum.eighths, strict=True):
        _add_parity(formula, variables[parity == 1].tolist(), cmath.exp(1j * EIGHTH * eighths))
    for _ in range(abs(path_sum.scale)):
        formula.scale(math.sqrt(2 if path_sum.scale > 0 else 0.5))
    return formula
