"""Polynomials over GF(2) in the values of wires."""

from collections.abc import Iterable

from ...ir.pauli import set_bits

Polynomial = frozenset[int]
"""Each monomial has a bit for each of its wires, so 0 is the constant 1."""

CONSTANT: Polynomial = frozenset([0])


def sum_of(wires: Iterable[int]) -> Polynomial:
    return frozenset(1 << wire for wire in wires)


def product_of(factors: Iterable[Polynomial]) -> Polynomial:
    result = set(CONSTANT)
    for factor in factors:
        so_far, result = result, set()
        for first in so_far:
            for second in factor:
                result ^= {first | second}
    return frozenset(result)


def wires_of(monomial: int) -> tuple[int, ...]:
    return tuple(set_bits(monomial))
