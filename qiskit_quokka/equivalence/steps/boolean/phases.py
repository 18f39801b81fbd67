"""A phase that depends on the input, as a sum of angles times Boolean functions, and how far it is from a constant."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...tolerances import CANCELLED_ANGLE
from ..context import DIFFERENT
from .functions import FALSE, SAMPLES, TRUE, Function, Functions, UndecidedError
from .tables import coefficients, monomial_of, on_basis

_EIGHTH = math.pi / 4
_REWRITES_PER_TERM = 50
"""For each term and each atom. An adder takes about five, and a sum that does not cancel grows exponentially."""
_MAX_COMBINATIONS = 128
"""Of the values of the terms that are left. Each takes one question to the solver."""
_PLAIN_ANGLE = 1e-6
"""No rounding of the angles explains a difference of this size."""

Terms = dict[Function, float]


def _add(terms: Terms, function: Function, angle: float) -> None:
    """Constants are left out, as they are global phases."""
    if function & TRUE:
        function, angle = function ^ TRUE, -angle
    if function and (total := terms.pop(function, 0) + angle):
        terms[function] = total


class Phase:
    def __init__(self, functions: Functions) -> None:
        self._functions = functions
        self.angles: Terms = {}
        """They are not reduced modulo 2π, so that the weights of a binary number still cancel."""
        self.eighths: Terms = {}
        self.neglected = 0.0
        """The sum of all that was taken for rounding."""

    def add_angle(self, function: Function, angle: float) -> None:
        _add(self.angles, function, angle)

    def add_eighths(self, function: Function, eighths: int) -> None:
        _add(self.eighths, function, eighths)
        if not self.eighths.get(function & ~TRUE, 1) % 8:
            del self.eighths[function & ~TRUE]

    def add_table(self, functions: Sequence[Function], angles: NDArray[np.float64]) -> None:
        basis, rows = on_basis(functions)
        for monomial, angle in coefficients(angles[rows]):
            eighths = round(angle / _EIGHTH)
            if abs(rest := angle - eighths * _EIGHTH) > CANCELLED_ANGLE:
                self.add_angle(monomial_of(self._functions, basis, monomial), math.remainder(angle, math.tau))
                continue
            self.neglected += abs(rest) if monomial else 0.0
            if eighths % 8:
                self.add_eighths(monomial_of(self._functions, basis, monomial), eighths)

    def take_terms(self, is_taken: Callable[[Function], bool]) -> list[tuple[Function, float]]:
        return [
            (function, terms.pop(function) * unit)
            for terms, unit in ((self.angles, 1.0), (self.eighths, _EIGHTH))
            for function in list(filter(is_taken, terms))
        ]

    def subtract(self, other: "Phase") -> None:
        for own, terms in ((self.angles, other.angles), (self.eighths, other.eighths)):
            for function, angle in terms.items():
                _add(own, function, -angle)
        self.neglected += other.neglected

    def distance(self) -> float:
        """An upper bound on how far it is, for any input, from the best constant."""
        eighths = {function: (int(count) + 3) % 8 - 3 for function, count in self.eighths.items() if count % 8}
        together = dict(self.angles)
        for function, count in eighths.items():
            _add(together, function, count * _EIGHTH)
        bound = self._rewritten_bound(together)
        if bound > CANCELLED_ANGLE * len(together):
            of_angles = self._rewritten_bound(self.angles)
            angles, rest = ({}, of_angles) if of_angles <= CANCELLED_ANGLE * len(together) else (self.angles, 0.0)
            try:
                bound = min(bound, rest + self._enumerated_bound(angles, eighths))
            except UndecidedError:
                if bound > _PLAIN_ANGLE:
                    raise
        return bound + self.neglected

    def _rewritten_bound(self, terms: Terms) -> float:
        """Takes out the latest product until only variables are left, as in the algebraic verification of multipliers.

        With ⊕ for the sum modulo 2, 2(r ⊕ fg) = r + (r ⊕ f) + (r ⊕ g) - (r ⊕ f ⊕ g). So a carry cancels its adder's
        sum.
        """
        if not terms:
            return 0.0
        factors = self._functions.factors
        products = sum(1 << atom for atom, pair in enumerate(factors) if pair)
        by_product, waiting = defaultdict[int, Terms](dict), list[int]()

        def add(function: Function, angle: float) -> None:
            latest = (function & products).bit_length() - 1
            if latest not in by_product:
                heapq.heappush(waiting, -latest)
            _add(by_product[latest], function, angle)

        for function, angle in terms.items():
            add(function, angle)
        bound, work = 0.0, _REWRITES_PER_TERM * (len(terms) + len(factors))
        while waiting:
            atom = -heapq.heappop(waiting)
            for function, angle in by_product.pop(atom).items():
                size = abs(math.remainder(angle, math.tau))
                if atom < 0 or size <= CANCELLED_ANGLE or (pair := factors[atom]) is None:
                    bound += size / 2
                    continue
                rest, (f, g) = function ^ 1 << atom, pair
                for part, sign in ((rest, 1), (rest ^ f, 1), (rest ^ g, 1), (rest ^ f ^ g, -1)):
                    add(part, sign * angle / 2)
                if (work := work - 1) < 0:
                    return math.inf
        return bound

    def _enumerated_bound(self, angles: Terms, eighths: dict[Function, int]) -> float:
        """The solver lists the values that the phase takes. The eighths are first added up in three bits."""
        total = [FALSE] * 3
        for function, count in eighths.items():
            total = self._functions.sum_of(total, [function if count >> place & 1 else FALSE for place in range(3)])
        terms = dict(angles)
        for place, bit in enumerate(total):
            _add(terms, bit, 2**place * _EIGHTH)
        found: list[float] = []
        for values in self._functions.joint_values(list(terms)) if terms else ():
            found.append(math.fsum(angle for angle, value in zip(terms.values(), values, strict=True) if value))
            if len(found) > _MAX_COMBINATIONS:
                if _half_arc(found + self._sampled(terms)) > _PLAIN_ANGLE:
                    return DIFFERENT
                return self._bound_by_partial_sums(terms)
        return _half_arc(found) if found else 0.0

    def _sampled(self, terms: Terms) -> list[float]:
        """The solver's models lie close together, and these do not."""
        columns = [(self._functions.samples(function), angle) for function, angle in terms.items()]
        return [math.fsum(angle for bits, angle in columns if bits >> place & 1) for place in range(SAMPLES)]

    def _bound_by_partial_sums(self, terms: Terms) -> float:
        """From the smallest angle up. Where two binary numbers nearly cancel, each partial sum has few values."""
        functions, merged = self._functions, 0.0
        sums = [(0.0, TRUE)]  # each value, and where it is taken
        for function, angle in sorted(terms.items(), key=lambda term: abs(term[1])):
            cases = [
                (total + bit * angle, functions.product(where, function ^ TRUE ^ bit))
                for total, where in sums
                for bit in (0, 1)
            ]
            sums, gap = [], 0.0
            for total, where in sorted(case for case in cases if not functions.is_false(case[1])):
                if sums and total - sums[-1][0] <= CANCELLED_ANGLE:
                    gap, sums[-1] = max(gap, total - sums[-1][0]), (sums[-1][0], sums[-1][1] ^ where)
                else:
                    sums.append((total, where))
            merged += gap
            if len(sums) > _MAX_COMBINATIONS:
                raise UndecidedError
        return merged + _half_arc([total for total, _ in sums])


def _half_arc(angles: list[float]) -> float:
    """Of the shortest arc that holds them all."""
    turned = sorted(math.remainder(angle - angles[0], math.tau) for angle in angles)
    return min([turned[-1] - turned[0], *(math.tau - (high - low) for low, high in pairwise(turned))]) / 2
