"""Boolean functions as an XOR-AND graph. What the graph does not show by its form, a SAT solver decides.

An *atom* is the constant 1, a variable or a product of two functions. A function is a sum of atoms modulo 2, held as a
bit mask. The products of any two of f, g and f + g differ only by such sums, so they share one atom. Thus an AND that
is undone cancels at once, and so do two ways to write a majority.
"""

import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, reduce
from operator import xor

from ....ir.pauli import set_bits
from ....limits import Deadline
from ....solvers.incremental import IncrementalSolver

Function = int
FALSE, TRUE = 0, 1
SAMPLES = 256

_MAX_ATOMS = 50_000
"""A mask has a bit for each, so the memory grows as the square of this, to about 300 MB."""
_MAX_CONFLICTS = 50_000
"""For all questions together. They take some seconds."""


class UndecidedError(Exception):
    """The circuit is not of the form that these methods follow, or they have done all the work that they may."""


class Functions:
    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self.factors: list[tuple[Function, Function] | None] = [None]
        """For each atom that is a product."""
        self._products: dict[tuple[Function, Function], Function] = {}
        self._literals: dict[Function, int] = {FALSE: 1}
        self._samples, self._rng = [2**SAMPLES - 1], random.Random(0)

    def _atom(self, factors: tuple[Function, Function] | None) -> Function:
        if self._deadline.passed:
            raise TimeoutError
        if len(self.factors) == _MAX_ATOMS:
            raise UndecidedError
        self.factors.append(factors)
        return 1 << len(self.factors) - 1

    def variable(self) -> Function:
        return self._atom(None)

    def product(self, first: Function, second: Function) -> Function:
        f, g = first & ~TRUE, second & ~TRUE
        rest = (g if first & TRUE else FALSE) ^ (f if second & TRUE else FALSE) ^ (first & second & TRUE)
        if not f or not g or f == g:
            return rest ^ (f & g)
        low, middle, high = sorted((f, g, f ^ g))
        if high in (f, g):  # f·(f + h) = f + f·h
            rest ^= min(f, g)
        if (low, middle) not in self._products:
            self._products[low, middle] = self._atom((first, second)) ^ rest
        return self._products[low, middle] ^ rest

    def product_of(self, functions: Iterable[Function]) -> Function:
        return reduce(self.product, functions, TRUE)

    def sum_of(self, first: Sequence[Function], second: Sequence[Function], carry: Function = FALSE) -> list[Function]:
        """Of two numbers, with the least significant bit first. It has as many bits as the first."""
        total = []
        for place, bit in enumerate(first):
            other = second[place] if place < len(second) else FALSE
            total.append(bit ^ other ^ carry)
            carry ^= self.product(bit ^ carry, other ^ carry)
        return total

    def substitution(self, variable: Function, value: Function) -> Callable[[Function], Function]:
        """It puts the value in place of the variable, in any function that has been made so far."""
        images, changed = {variable.bit_length() - 1: value}, variable

        def image(function: Function) -> Function:
            return reduce(xor, (images[atom] for atom in set_bits(function & changed)), function & ~changed)

        for atom in range(variable.bit_length(), len(self.factors)):
            if (pair := self.factors[atom]) and (pair[0] | pair[1]) & changed:
                images[atom] = self.product(*map(image, pair))
                changed |= 1 << atom
        return image

    def samples(self, function: Function) -> int:
        """Its values on ``SAMPLES`` seeded inputs, a bit for each."""
        known = self._samples
        for pair in self.factors[len(known) : function.bit_length()]:
            known.append(
                parity_of(known, pair[0]) & parity_of(known, pair[1]) if pair else self._rng.getrandbits(SAMPLES)
            )
        return parity_of(known, function)

    def is_false(self, function: Function) -> bool:
        """Whether it is 0 for all values of the variables."""
        if function in (FALSE, TRUE):
            return function == FALSE
        if self.samples(function):
            return False
        literal = self._literal(function)
        if self._model([literal]) is not None:
            return False
        self._solver.add_clauses([[-literal]])
        return True

    def joint_values(self, functions: Sequence[Function]) -> Iterator[list[bool]]:
        """Each combination of values that the functions take together."""
        literals = [self._literal(function) for function in functions]
        is_asked = self._literal(self.variable())
        while (model := self._model([is_asked])) is not None:
            values = [(abs(literal) in model) == (literal > 0) for literal in literals]
            yield values
            others = [-literal if value else literal for literal, value in zip(literals, values, strict=True)]
            self._solver.add_clauses([[-is_asked, *others]])

    @cached_property
    def _solver(self) -> IncrementalSolver:
        return IncrementalSolver([[-self._literals[FALSE]]])

    def _model(self, assumptions: list[int]) -> set[int] | None:
        model = self._solver.satisfy(assumptions, _MAX_CONFLICTS - self._solver.conflicts, self._deadline)
        if model is None and not self._solver.is_refuted:
            raise TimeoutError if self._deadline.passed else UndecidedError
        return model

    def _parts(self, function: Function) -> tuple[Function, ...]:
        """The two terms of a sum, or the two factors of a product."""
        top = function.bit_length() - 1
        return (1 << top, function ^ 1 << top) if function != 1 << top else self.factors[top] or ()

    def _known_literal(self, function: Function) -> int:
        return self._literals[function & ~TRUE] * (-1 if function & TRUE else 1)

    def _literal(self, function: Function) -> int:
        """Tseitin's encoding, of those parts that have none yet."""
        waiting = [function & ~TRUE]
        while waiting:
            if (last := waiting[-1]) in self._literals:
                waiting.pop()
            elif missing := [part & ~TRUE for part in self._parts(last) if part & ~TRUE not in self._literals]:
                waiting += missing
            else:
                self._define(last)
        return self._known_literal(function)

    def _define(self, function: Function) -> None:
        own = self._literals[function] = len(self._literals) + 1
        if not (parts := self._parts(function)):
            return
        f, g = map(self._known_literal, parts)
        if function.bit_count() == 1:
            self._solver.add_clauses([[-own, f], [-own, g], [own, -f, -g]])
        else:
            self._solver.add_clauses([[-own, f, g], [-own, -f, -g], [own, -f, g], [own, f, -g]])


def parity_of(functions: Sequence[Function], places: int) -> Function:
    """The sum of those whose places are in this mask."""
    total = FALSE
    for place in set_bits(places):
        total ^= functions[place]
    return total
