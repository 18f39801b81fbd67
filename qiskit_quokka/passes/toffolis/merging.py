"""Makes one Toffoli gate of two that have a wire and a factor in common: ab + ac = a(b + c).

The factors may be sums, as in a carry: ab + c(a + b) = (a + c)(b + c) + c.
"""

from collections import defaultdict, deque
from collections.abc import Sequence
from typing import NamedTuple

from ...ir.operations import Operation
from ...library.gates import Operations, cx, within
from ..values import ONE, ZERO, Value
from .flips import Flip, is_toffoli
from .polynomials import CONSTANT, Polynomial, product_of, sum_of, wires_of
from .products import Products

_MOST_PARTNERS = 8  # for each gate, which keeps the time linear
_MOST_ROUNDS = 6  # each can halve the gates on a wire


class _Earlier(NamedTuple):
    """A gate, but for the wire that it has in common with a later one."""

    place: int
    wires: tuple[int, ...]
    factors: tuple[Value, ...]


def merged(operations: Operations) -> Operations:
    for _ in range(_MOST_ROUNDS):
        replacements = _replacements(operations)
        if not replacements:
            break
        operations = [each for place, given in enumerate(operations) for each in replacements.get(place, [given])]
    return operations


def _replacements(operations: Sequence[Operation]) -> dict[int, Operations]:
    """The earlier gate of a pair goes, and the later one does the work of both."""
    values = Products()
    by_common_value = defaultdict[Value, deque[_Earlier]](lambda: deque(maxlen=_MOST_PARTNERS))
    replacements: dict[int, Operations] = {}
    for place, operation in enumerate(operations):
        if is_toffoli(operation) and (flip := Flip.of(operation)):
            for common in flip.controls if flip.target is None else [flip.target]:
                partners = by_common_value[values.factor(flip, common)]
                for earlier in reversed(partners):
                    is_free = earlier.place not in replacements and place not in replacements
                    if is_free and (both := _as_one(earlier, flip, common, values)) is not None:
                        replacements[earlier.place], replacements[place] = [], both
                others = tuple(wire for wire in flip.controls if wire != common)
                partners.append(_Earlier(place, others, tuple(values[wire] for wire in others)))
        values.apply(operation)
    return replacements


def _as_one(earlier: _Earlier, flip: Flip, common: int, values: Products) -> Operations | None:
    """None unless the two gates' wires still hold the earlier factors, and the sum of the products is one product."""
    own = [wire for wire in flip.controls if wire != common]
    wires = [wire for wire in dict.fromkeys([*own, *earlier.wires]) if wire != common]
    sums: dict[Value, Polynomial] = {ZERO: frozenset(), ONE: CONSTANT}
    for number, wire in enumerate(wires):
        sums = {value ^ values[wire]: terms ^ sum_of([number]) for value, terms in sums.items()} | sums
    if not all(factor in sums for factor in earlier.factors):
        return None
    total = product_of(sums[factor] for factor in earlier.factors) ^ product_of([sum_of([0]), sum_of([1])])

    def times_common(monomial: int) -> Operation:
        controls = tuple(wires[number] for number in wires_of(monomial))
        return (Flip((*controls, common)) if flip.target is None else Flip(controls, common)).gate

    gates: Operations = []
    if quadratic := [monomial for monomial in total if monomial.bit_count() == 2]:
        # Dickson's reduction: xy + xP + yQ = (x + Q)(y + P) + PQ.
        pivot = min(quadratic)
        first, second = wires_of(pivot)
        rest = [number for number in range(len(wires)) if number not in (first, second)]
        addends = {
            one: [number for number in rest if (1 << other | 1 << number) in total]
            for one, other in ((first, second), (second, first))
        }
        total ^= product_of(sum_of([one, *added]) for one, added in addends.items())
        summing = [cx(wires[number], wires[one]) for one, added in addends.items() for number in added]
        gates = within(summing, [times_common(pivot)])
    if any(monomial.bit_count() == 2 for monomial in total):
        return None
    return [*gates, *map(times_common, sorted(total))]
