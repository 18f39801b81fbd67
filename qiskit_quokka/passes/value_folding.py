"""Merges phases on wires that hold the same Boolean function, even across Toffoli gates that compute and uncompute
(after Amy and Lunderville, "Linear and non-linear relational analyses for quantum program optimization").

A circuit is a sum over paths. Each H gives its wire a new variable, and each phase gate adds a term on a wire's value.
When a second H ends a variable y, and y's terms add up to the sign (-1)^(y·Q), the sum over y leaves only Q = 0. That
fixes the new variable as a polynomial of older ones: a Toffoli gate. The terms that were summed must stay as they are,
and all others on equal polynomials merge.
"""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import combinations

from ..ir.circuit import Circuit, Gate
from ..ir.core import EIGHTHS, GATES_FOR
from .rotation_regions import joined, regions_of
from .settings import Pass, Settings

Polynomial = frozenset[int]
"""Over GF(2). A monomial is a mask of variables, so 0 is the constant 1."""

_MOST_MONOMIALS = 48
_ONE: Polynomial = frozenset([0])


@dataclass
class _Term:
    variables: int
    eighths: int = 0
    hosts: list[tuple[int, int]] = field(default_factory=list)
    """The place of each of its gates, and -1 where the wire there holds one plus the polynomial, or else 1."""


def _variables_of(polynomial: Iterable[int]) -> int:
    mask = 0
    for monomial in polynomial:
        mask |= monomial
    return mask


def _times(polynomial: Iterable[int], variable: int) -> set[int]:
    product: set[int] = set()
    for monomial in polynomial:
        product ^= {monomial | variable}
    return product


class _PathSum:
    def __init__(self) -> None:
        self.finished: list[_Term] = []
        self.terms: dict[Polynomial, _Term] = {}
        self._values: dict[int, Polynomial] = {}
        self._signs: set[int] = set()  # the sum has a factor of -1 to this polynomial
        self._summable = self._count = 0

    def _new_variable(self) -> int:
        self._count += 1
        return 1 << self._count - 1

    def _value(self, wire: int) -> Polynomial:
        if wire not in self._values:
            self._values[wire] = frozenset([self._new_variable()])
        return self._values[wire]

    def _term_on(self, polynomial: Polynomial) -> _Term:
        if polynomial not in self.terms:
            self.terms[polynomial] = _Term(_variables_of(polynomial))
        return self.terms[polynomial]

    def add(self, gate: Gate, place: int) -> None:
        if gate.key == "cx":
            control, target = gate.wires
            self._values[target] = self._value(target) ^ self._value(control)
        elif gate.key == "h":
            self._add_h(gate.wires[0])
        else:
            value = self._value(gate.wires[0])
            term, sign = self._term_on(value - _ONE), -1 if 0 in value else 1
            term.eighths += sign * EIGHTHS[gate.key]
            term.hosts.append((place, sign))

    def _add_h(self, wire: int) -> None:
        value = self._value(wire)
        elsewhere = _variables_of(_variables_of(each) for other, each in self._values.items() if other != wire)
        ending = [each for each in value if each.bit_count() == 1 and each & self._summable & ~elsewhere]
        for variable in sorted(ending, reverse=True):
            if not _variables_of(value - {variable}) & variable and self._sum_over(variable, wire):
                return
        variable = self._new_variable()
        self._summable |= variable
        self._signs ^= _times(value, variable)
        self._values[wire] = frozenset([variable])

    def _sum_over(self, variable: int, wire: int) -> bool:
        summed = [polynomial for polynomial, term in self.terms.items() if term.variables & variable]
        # A term k·(y ⊕ g) is k·g + y·k·(1 - 2g), and modulo 4 a sum g is its monomials less twice their products.
        factor = Counter[int]()
        for polynomial in summed:
            rest, eighths = polynomial - {variable}, self.terms[polynomial].eighths
            if len(rest) > _MOST_MONOMIALS or _variables_of(rest) & variable:
                return False
            factor[0] += eighths
            for monomial in rest:
                factor[monomial] -= 2 * eighths
            for a, b in combinations(rest, 2) if eighths % 2 else ():
                factor[a | b] += 4
        if any(count % 4 for count in factor.values()):
            return False
        signs = {monomial for monomial in self._signs if monomial & variable}
        value = frozenset(each for each, count in factor.items() if count % 8) ^ {each ^ variable for each in signs}
        others = self._values[wire] - {variable}
        if len(value) > _MOST_MONOMIALS or len(value) * len(others) > _MOST_MONOMIALS**2:
            return False

        self._signs -= signs
        for monomial in others:
            self._signs ^= _times(value, monomial)
        for polynomial in summed:
            term = self.terms.pop(polynomial)
            self.finished.append(term)
            # What the sum leaves of it is in later sums, though it has no gate of its own.
            self._term_on(polynomial - {variable}).eighths += term.eighths
        self._values[wire] = value
        return True


def _folded(circuit: Circuit[Gate]) -> Circuit[Gate]:
    """From core gates to core gates. A merged phase stands at its first gate."""
    path_sum = _PathSum()
    for place, gate in enumerate(circuit.operations):
        path_sum.add(gate, place)
    replaced: dict[int, list[Gate]] = {}
    lacking = 0
    for term in (*path_sum.finished, *path_sum.terms.values()):
        if len(term.hosts) < 2:
            continue
        eighths = sum(sign * EIGHTHS[circuit.operations[place].key] for place, sign in term.hosts)
        # k·(1 ⊕ f) is k - k·f.
        lacking += sum(EIGHTHS[circuit.operations[place].key] for place, sign in term.hosts if sign < 0)
        replaced.update({place: [] for place, _ in term.hosts})
        place, sign = term.hosts[0]
        replaced[place] = [Gate(key, circuit.operations[place].wires) for key in GATES_FOR[sign * eighths % 8]]
        lacking += eighths if sign < 0 else 0
    gates = [new for place, gate in enumerate(circuit.operations) for new in replaced.get(place, [gate])]
    return Circuit(gates, circuit.phase + lacking % 8 * math.pi / 4)


class FoldValues(Pass[Settings]):
    """On core gates."""

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        regions = list(regions_of(circuit.operations))
        return joined(regions, [_folded(Circuit(region.gates)) for region in regions], circuit.phase)
