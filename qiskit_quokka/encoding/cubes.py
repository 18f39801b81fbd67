"""A small table as short clauses, with one weighted variable for each distinct value."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from ..ir.pauli import set_bits
from .basis import Table
from .formula import Formula


def _cover(wanted: int, forbidden: int, bits: int) -> list[tuple[int, ...]]:
    """Clauses, over 1 to ``bits``, that fail on all wanted indices and on no forbidden one. Sets are bit masks."""
    clauses = []
    while wanted:
        index = next(set_bits(wanted))
        cube, clause = 1 << index, []
        for bit in range(bits):
            is_set = index >> bit & 1
            # The cube's indices with this bit flipped.
            mirror = cube >> (1 << bit) if is_set else cube << (1 << bit)
            if mirror & forbidden:
                clause.append(-bit - 1 if is_set else bit + 1)
            else:
                cube |= mirror
        wanted &= ~cube
        clauses.append(tuple(clause))
    return clauses


@lru_cache(maxsize=1 << 14)
def _definition(variable: int, inside: int, outside: int, bits: int) -> list[tuple[int, ...]]:
    """Clauses that make the variable true on the indices inside, and false on those outside."""
    when_true = [(*clause, variable) for clause in _cover(inside, outside, bits)]
    return when_true + [(*clause, -variable) for clause in _cover(outside, inside, bits)]


@dataclass(frozen=True)
class Cubes:
    """Clauses over the table's bits, numbered from 1, and after them a variable for each of ``weights``."""

    weights: tuple[complex, ...]
    clauses: tuple[tuple[int, ...], ...]

    @classmethod
    def of(cls, table: Table) -> "Cubes":
        values, members = table.classes()
        sets = [0] * len(values)
        for index, member in zip(table.indices.tolist(), members.tolist(), strict=True):
            sets[member] |= 1 << index
        support = sum(sets)
        all_indices = (1 << 2**table.bits) - 1
        clauses = _cover(all_indices ^ support, support, table.bits)
        weights = []
        for value, inside in zip(values, sets, strict=True):
            if value != 1:
                weights.append(value)
                clauses += _definition(table.bits + len(weights), inside, support ^ inside, table.bits)
        return cls(tuple(weights), tuple(clauses))

    def add_guarded(self, formula: Formula, variables: Sequence[int], guard: tuple[int, ...]) -> None:
        """``variables`` includes those for the weights, and each clause gets the literals of ``guard``."""
        formula.add_renamed(self.clauses, variables, guard)

    def add_to(self, formula: Formula, variables: Sequence[int]) -> None:
        self.add_guarded(formula, [*variables, *map(formula.new_variable, self.weights)], ())
