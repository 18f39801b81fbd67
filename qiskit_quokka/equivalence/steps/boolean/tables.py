"""Tables over a few Boolean functions. Bit k of a row's number is the value of function k."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....ir.pauli import set_bits
from .functions import FALSE, TRUE, Function, Functions, UndecidedError

_MAX_FUNCTIONS = 12
"""A table over so many independent ones takes about a millisecond for each gate."""


def on_basis(functions: Sequence[Function]) -> tuple[list[Function], NDArray[np.int64]]:
    """The reduced basis of their sums, which is unique, and for each row over it the row over the functions."""
    basis: list[Function] = []
    for function in functions:
        rest = function & ~TRUE
        for each in basis:
            rest = min(rest, rest ^ each)
        if rest:
            basis = [*(min(each, each ^ rest) for each in basis), rest]
    if len(basis) > _MAX_FUNCTIONS:
        raise UndecidedError
    basis.sort()
    columns = [_bits_at(functions, each.bit_length() - 1) for each in basis]
    return basis, _rows(_bits_at(functions, 0), tuple(columns))


def _bits_at(functions: Sequence[Function], atom: int) -> int:
    return sum((function >> atom & 1) << place for place, function in enumerate(functions))


@lru_cache(maxsize=1024)
def _rows(first: int, columns: tuple[int, ...]) -> NDArray[np.int64]:
    rows = [first]
    for column in columns:
        rows += [row ^ column for row in rows]
    return np.array(rows, dtype=np.int64)


def truth_table(function: Function, basis: Sequence[Function]) -> NDArray[np.int64]:
    """Of a sum of the functions in a reduced basis."""
    return _rows(function & TRUE, tuple(function >> each.bit_length() - 1 & 1 for each in basis))


def coefficients(table: NDArray[Any]) -> Iterator[tuple[int, float]]:
    """The table as a polynomial: the mask of each monomial, and its coefficient if that is not 0."""
    values = table.astype(float).tolist()
    for place in range(len(values).bit_length() - 1):
        for row in range(len(values)):
            if row >> place & 1:
                values[row] -= values[row ^ 1 << place]
    return ((monomial, value) for monomial, value in enumerate(values) if value)


def monomial_of(functions: Functions, basis: Sequence[Function], monomial: int) -> Function:
    return functions.product_of(basis[place] for place in set_bits(monomial))


def function_of(functions: Functions, basis: Sequence[Function], table: NDArray[Any]) -> Function:
    """For a table of truth values."""
    total = FALSE
    for monomial, coefficient in coefficients(table):
        if coefficient % 2:
            total ^= monomial_of(functions, basis, monomial)
    return total
