"""A small matrix entry by entry: a variable has an entry's value as its weight, and is true at that entry alone.

That takes more clauses than cubes do, but needs no search for a cover. And the matrices of short circuits draw on few
values, so most entries' text has been written before.
"""

from functools import lru_cache

from ..algebra.linalg import Matrix
from ..algebra.tolerances import ROUNDING_ENTRY
from .formula import Formula, Passage, weight_lines

MAX_ENTRY_QUBITS = 3
"""A matrix has 4ⁿ entries, and each takes its own clauses."""


@lru_cache(maxsize=1 << 12)
def _clauses(wires: tuple[int, ...], variable: int, index: int, is_zero: bool) -> Passage:
    formula = Formula(variable)
    elsewhere = [-wire if index >> bit & 1 else wire for bit, wire in enumerate(wires)]
    if is_zero:
        formula.add(elsewhere)
        formula.add([-variable])
    else:
        formula.add([*elsewhere, variable])
        for literal in elsewhere:
            formula.add((-variable, -literal))
    return formula.passage()


@lru_cache(maxsize=1 << 14)
def _entry(wires: tuple[int, ...], first_variable: int, index: int, value: complex) -> Passage:
    variable, is_zero = first_variable + index, value == 0
    clauses = _clauses(wires, variable, index, is_zero)
    return Passage(
        variable_count=1,
        clause_count=clauses.clause_count,
        has_complex_weights=bool(value.imag),
        selectors="",
        summed=f"{variable} ",
        declarations="" if is_zero else weight_lines(variable, value),
        clauses=clauses.clauses,
    )


def add_entries(formula: Formula, matrix: Matrix, inputs: list[int], outputs: list[int]) -> None:
    """In the computational basis, between two states that share no variable."""
    wires, first_variable = (*inputs, *outputs), formula.variable_count + 1
    formula.add_passages(
        [
            _entry(wires, first_variable, index, value if abs(value) > ROUNDING_ENTRY else 0)
            for index, value in enumerate(matrix.ravel().tolist())
        ]
    )
