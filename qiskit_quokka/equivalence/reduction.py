"""Finds the directions along which a path sum's T gates add up to a Clifford, and sums over them.

This undoes every rewriting that rests on phase polynomials: merged phases, changes of basis, and TODD.
"""

import numpy as np

from ..limits import Deadline
from .path_sum import Bits, PathSum, integer_product

_EXTRA_CONDITIONS = 48
"""Random conditions beyond one for each variable. Each makes a false direction about half as likely."""
_PAIRS_PER_CONDITION = 3


def _null_space(conditions: Bits) -> list[tuple[int, Bits]]:
    """A basis. Each vector comes with a variable that no other holds."""
    size = conditions.shape[1]
    pivots: dict[int, tuple[int, int]] = {}
    basis = []
    for variable, packed in enumerate(np.packbits(conditions.T, axis=1)):
        column, combination = int.from_bytes(packed.tobytes(), "little"), 1 << variable
        while column.bit_length() in pivots:
            other_column, other_combination = pivots[column.bit_length()]
            column, combination = column ^ other_column, combination ^ other_combination
        if column:
            pivots[column.bit_length()] = column, combination
        else:
            vector = np.frombuffer(combination.to_bytes((size + 7) // 8, "little"), dtype=np.uint8)
            basis.append((variable, np.unpackbits(vector, count=size, bitorder="little")))
    return basis


def _clifford_directions(path_sum: PathSum, generator: np.random.Generator) -> list[tuple[int, Bits]]:
    """The v with Σ (a·v)(a·r)(a·s) = 0 over the T gates' parities a, for all r and s. Random pairs stand for all."""
    is_t = path_sum.eighths == 1
    rows, size = path_sum.parities[is_t], len(path_sum.form)
    probes = generator.integers(2, size=(2 * _PAIRS_PER_CONDITION * (size + _EXTRA_CONDITIONS), size), dtype=np.uint8)
    values = (integer_product(probes, rows.T) & 1).astype(np.uint8)
    first, second = values.reshape(2, _PAIRS_PER_CONDITION, size + _EXTRA_CONDITIONS, len(rows))
    overlaps = (integer_product(np.bitwise_xor.reduce(first & second), rows) & 1).astype(np.uint8)
    constant = np.eye(1, size, dtype=np.uint8)
    return _null_space(np.vstack([overlaps, path_sum.parities[~is_t], constant]))


def reduce(path_sum: PathSum, deadline: Deadline) -> None:
    """Randomness only picks what is tried: each step is checked exactly before it is taken."""
    generator = np.random.default_rng(0)
    while True:
        if deadline.passed:
            raise TimeoutError
        path_sum.merge_phases()
        if path_sum.sum_out_cliffords():
            continue
        if path_sum.is_zero:
            return
        directions = _clifford_directions(path_sum, generator)
        for variable, direction in directions:
            path_sum.make_axis(direction, variable)
        freed = [path_sum.free_from_phases(variable) for variable, _ in directions]
        if not any(freed):
            return
