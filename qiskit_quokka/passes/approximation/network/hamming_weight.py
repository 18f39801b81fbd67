"""Hamming-weight phasing (Gidney, arXiv:1709.06648): m equal rotations become about log₂ m, for about m ANDs.

A bit is a Pauli string here, which is 0 where the string is +1. A sum modulo 2 is then a product and takes no gate, so
only the carries need clean qubits, and the strings need not be independent.
"""

from collections import deque
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from ....ir.circuit import Wires
from ....ir.pauli import PauliString
from .units import independent


class Product(NamedTuple):
    """The AND of two bits, into a clean qubit."""

    first: PauliString
    second: PauliString
    target: int


class BinarySum(NamedTuple):
    """Once the products are computed, the strings add up to these strings times their weights."""

    products: list[Product]
    terms: list[tuple[PauliString, int]]
    constant: int


@cache
def _terms_for(bits: int) -> int:
    return bits if bits < 3 else min(2 - bits % 2 + _terms_for((bits - 1) // 2), 1 + _terms_for(bits // 2))


def binary_sum(strings: Sequence[PauliString], clean: Wires) -> BinarySum:
    """The strings commute. It stops adding when the clean qubits run out."""
    products, terms = list[Product](), list[tuple[PauliString, int]]()
    bits, weight, constant = deque(strings), 1, 0

    def product_of(first: PauliString, second: PauliString) -> PauliString | None:
        if len(products) == len(clean) or len(independent([first, second])) < 2:
            return None
        products.append(Product(first, second, clean[len(products)]))
        return PauliString.single("Z", products[-1].target)

    while bits:
        carries: list[PauliString] = []
        while len(bits) > 2:
            a, b, c = bits.popleft(), bits.popleft(), bits.popleft()
            if (product := product_of(a.times(c), b.times(c))) is None:
                terms.append((a, weight))
                bits.extendleft((c, b))
                continue
            carries.append(product.times(c))
            if (parity := a.times(b).times(c)).weight:
                bits.append(parity)
            else:
                constant += -weight if parity.is_negative else weight
        is_worth_a_half_adder = len(bits) == 2 and _terms_for(len(carries) + 1) <= _terms_for(len(carries))
        if is_worth_a_half_adder and (product := product_of(*bits)) is not None:
            carries.append(product)
            bits, constant = deque([bits[0].times(bits[1])]), constant - weight
        terms += [(bit, weight) for bit in bits]
        bits, weight = deque(carries), 2 * weight
    return BinarySum(products, terms, constant)
