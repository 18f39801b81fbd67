"""A weighted CNF, and its text in d4Max's format."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np


def _decimal(value: float) -> str:
    text = repr(value)
    return np.format_float_positional(value) if "e" in text else text


def weight_lines(variable: int, weight: complex) -> str:
    real = _decimal(float(weight.real))
    if weight.imag:
        return f"c p complex {variable} {real} {_decimal(float(weight.imag))} 0\nc p complex -{variable} 1 0 0\n"
    return f"c p weight {variable} {real} 0\nc p weight -{variable} 1 0\n"


class Passage(NamedTuple):
    """Some of a formula's variables and clauses, as text."""

    variable_count: int
    clause_count: int
    has_complex_weights: bool
    selectors: str
    summed: str
    declarations: str
    clauses: str


class Formula:
    """Its count sums over all variables but the selectors. A variable's weight applies when it is true."""

    def __init__(self, earlier_variables: int = 0) -> None:
        """With ``earlier_variables``, it continues a formula that has so many."""
        self._earlier_variables = earlier_variables
        self.variable_count = earlier_variables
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
        if weight != 1:
            self.has_complex_weights |= bool(weight.imag)
            self._declarations.append(weight_lines(variable, weight))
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

    def passage(self) -> Passage:
        return Passage(
            self.variable_count - self._earlier_variables,
            self.clause_count,
            self.has_complex_weights,
            "".join(self._selectors),
            "".join(self._summed),
            "".join(self._declarations),
            "".join(self._clauses),
        )

    def add_passages(self, passages: Sequence[Passage]) -> None:
        """Each must number its variables on from those before it."""
        variables, clause_counts, are_complex, selectors, summed, declarations, clauses = zip(*passages, strict=True)
        self.variable_count += sum(variables)
        self.clause_count += sum(clause_counts)
        self.has_complex_weights |= any(are_complex)
        self._selectors.append("".join(selectors))
        self._summed.append("".join(summed))
        self._declarations.append("".join(declarations))
        self._clauses.append("".join(clauses))

    def to_dimacs(self) -> str:
        header = f"p cnf {self.variable_count} {self.clause_count}\nc max "
        return "".join(
            [header, *self._selectors, "0\nc ind ", *self._summed, "0\n", *self._declarations, *self._clauses]
        )
