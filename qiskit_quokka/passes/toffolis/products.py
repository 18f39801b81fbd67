"""Values in which products of two are known to be equal up to a sum of their factors, with values in the X basis."""

from collections.abc import Iterable

from ...ir.operations import Operation
from ..values import ONE, Value, Values
from .flips import Flip

Plane = frozenset[Value]
"""Two values and their sum, without constants. The products of any two of them differ by a sum of those and 1."""


def plane_of(first: Value, second: Value) -> Plane:
    return frozenset(each - ONE for each in (first, second, first ^ second))


class Products(Values):
    def __init__(self) -> None:
        super().__init__(zeros=())
        self._in_x_basis: dict[int, Value] = {}

    def product(self, controls: Iterable[int], state: int = -1) -> Value:
        controls = tuple(controls)
        if len(controls) != 2 or state != -1:
            return super().product(controls, state)
        return self.product_of(self[controls[0]], self[controls[1]])

    def product_of(self, first: Value, second: Value) -> Value:
        if first >= ONE:
            return self.product_of(first ^ ONE, second) ^ second
        if second >= ONE:
            return self.product_of(first, second ^ ONE) ^ first
        if not first or not second or first == second:
            return first & second
        # The plane's atom is the product of its two least values, and a(a + b) = ab + a.
        plane = plane_of(first, second)
        greatest, atom = max(plane, key=sorted), self._atom(("plane", plane))
        return atom ^ first if second == greatest else atom ^ second if first == greatest else atom

    def factor(self, flip: Flip, wire: int) -> Value:
        """A target has a value in the X basis, which lasts as long as the wire is only flipped."""
        if wire != flip.target:
            return self[wire]
        if wire not in self._in_x_basis:
            self._in_x_basis[wire] = frozenset([next(self._numbers)])
        return self._in_x_basis[wire]

    def apply(self, operation: Operation) -> None:
        flip = Flip.of(operation)
        for wire in flip.controls if flip else operation.wires:
            self._in_x_basis.pop(wire, None)
        super().apply(operation)
