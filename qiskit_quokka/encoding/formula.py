"""A weighted CNF, and its text in d4Max's format."""

from collections.abc import Iterable, Sequence
from copy import copy

import numpy as np


def _decimal(value: float) -> str:
    text = repr(value)
    return np.format_float_positional(value) if "e" in text else text


class Formula:
    """Its count sums over all variables but the selectors. A variable's weight applies when it is true."""

    def __init__(self) -> None:
        self.variable_count = 0
        self.clause_count = 0
        self.has_complex_weights = False
        self._selectors: list[str] = []
        self._summed: list[str] = []
        self._declarations: list[str] = []
        self._clauses: list[str] = []

    def new_variable(self, weight: complex = 1) -> int:
        self.variable_count += 1
        variable = self.variable_count
        self._summed.append(f"{variable} ")
        if weight.imag:
            self.has_complex_weights = True
            value = f"{_decimal(float(weight.real))} {_decimal(float(weight.imag))}"
            self._declarations.append(f"c p complex {variable} {value} 0\nc p complex -{variable} 1 0 0\n")
        elif weight != 1:
            value = _decimal(float(weight.real))
            self._declarations.append(f"c p weight {variable} {value} 0\nc p weight -{variable} 1 0\n")
        return variable

    def new_variables(self, count: int) -> list[int]:
        return [self.new_variable() for _ in range(count)]

    def new_selector(self, cost: int = 1) -> int:
        self.variable_count += 1
        self._selectors.append(f"{self.variable_count} ")
        if cost != 1:
            self._declarations.append(f"c quokka cost {self.variable_count} {cost} 0\n")
        return self.variable_count

    def add(self, clause: Iterable[int]) -> None:
        self.clause_count += 1
        self._clauses.append(" ".join(map(str, clause)) + " 0\n")

    def add_renamed(self, clauses: Sequence[Iterable[int]], variables: Sequence[int], guard: Iterable[int]) -> None:
        """Adds clauses in which 1, 2, ... stand for ``variables``, each with the literals of ``guard``."""
        literal = ["", *[f"{v} " for v in variables], *[f"{-v} " for v in reversed(variables)]].__getitem__
        start = "".join([f"{each} " for each in guard])
        self.clause_count += len(clauses)
        self._clauses += [start + "".join(map(literal, clause)) + "0\n" for clause in clauses]

    def add_exactly_one(self, variables: Sequence[int]) -> None:
        # Pairwise, with no auxiliary variables: that is how the chain engine knows a site.
        self.add(variables)
        for i, first in enumerate(variables):
            for second in variables[:i]:
                self.add((-second, -first))

    def add_equal(self, first: Sequence[int], second: Sequence[int]) -> None:
        for a, b in zip(first, second, strict=True):
            if a != b:
                self.add((a, -b))
                self.add((-a, b))

    def scale(self, factor: complex) -> None:
        self.add([self.new_variable(factor)])

    def fork(self) -> "Formula":
        """A copy that can grow on its own. The text so far is joined once and shared."""
        twin = copy(self)
        for name in ("_selectors", "_summed", "_declarations", "_clauses"):
            text = "".join(getattr(self, name))
            setattr(self, name, [text])
            setattr(twin, name, [text])
        return twin

    def to_dimacs(self) -> str:
        header = f"p cnf {self.variable_count} {self.clause_count}\nc max "
        return "".join(
            [header, *self._selectors, "0\nc ind ", *self._summed, "0\n", *self._declarations, *self._clauses]
        )
