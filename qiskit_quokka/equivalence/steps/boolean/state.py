"""What a nearly classical circuit makes of every basis state at once: a Boolean function on each wire, and a phase.

A wire may also be *open*: a one-qubit matrix, which depends on a few functions, waits to be applied to its value. It
may take further gates as their target, It closes once that matrix only flips it and gives phases. So
the T and H gates of a Toffoli gate, or of a chain of them on borrowed qubits, come to a product and a few phases.

An open wire that is to control a gate is *split*: its value becomes a new variable, until its next gate that makes a
superposition. By then no other wire may depend on that variable.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....algebra.linalg import Matrix
from ...tolerances import FUSED_ENTRY
from ..context import DIFFERENT
from .functions import FALSE, TRUE, Function, Functions, UndecidedError
from .phases import Phase
from .tables import function_of, on_basis, truth_table

_PLAIN_MISS = 0.1
"""Two states of a qubit that are this far apart are no approximation of each other."""


class _Waiting(NamedTuple):
    basis: list[Function]
    matrices: Matrix
    """One for each row of the table over the basis."""


class _Split(NamedTuple):
    value: Function
    waiting: _Waiting
    variable: Function
    """It stands for the wire's value once the waiting matrix is applied."""


_FLIPS = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]]], dtype=np.complex128)
_NOTHING = _Waiting([], np.eye(2, dtype=np.complex128)[None])


class BooleanState:
    def __init__(self, functions: Functions, values: Sequence[Function]) -> None:
        self.functions, self.values, self.phase = functions, list(values), Phase(functions)
        self.open: dict[int, _Waiting] = {}
        self.split: dict[int, _Split] = {}

    def value(self, wire: int) -> Function:
        if wire in self.open:
            self.split[wire] = _Split(self.values[wire], self.open.pop(wire), self.functions.variable())
            self.values[wire] = self.split[wire].variable
        return self.values[wire]

    def _join(self, wire: int) -> None:
        """Opens a split wire again. What its two values have led to becomes a matrix on it."""
        value, waiting, variable = self.split.pop(wire)
        low, high = (self.functions.substitution(variable, bit) for bit in (FALSE, TRUE))
        held = [each.basis for each in self.open.values()]
        held += [[each.value, *each.waiting.basis] for each in self.split.values()]
        if any(function != low(function) for functions in held for function in functions):
            raise UndecidedError
        flip = low(self.values[wire])
        self.values[wire] ^= variable
        if not all(self.functions.is_false(low(each) ^ high(each)) for each in self.values):
            raise UndecidedError
        self.values[:] = map(low, self.values)
        terms = self.phase.take_terms(lambda function: function >= variable and function != low(function))
        basis, _ = on_basis([flip, *(side(function) for function, _ in terms for side in (low, high))])
        angles = np.zeros((2 ** len(basis), 2))
        for function, angle in terms:
            angles += angle * np.stack([truth_table(side(function), basis) for side in (low, high)], axis=1)
        matrices = np.exp(1j * angles)[:, None, :] * _FLIPS[truth_table(flip, basis)]
        self.values[wire], self.open[wire] = value, waiting
        self.apply(wire, basis, matrices)

    def join_all(self) -> None:
        for wire in reversed(list(self.split)):
            self._join(wire)

    def apply(self, wire: int, conditions: Sequence[Function], matrices: Matrix) -> None:
        """Applies the one-qubit matrix whose number the conditions spell."""
        if wire in self.split and np.abs(matrices[:, :, 0]).min(axis=1).max() > FUSED_ENTRY:
            if any(each >= self.split[wire].variable for each in conditions):
                raise UndecidedError  # they may depend on its variable
            self._join(wire)
        basis, product = self.open.get(wire, _NOTHING)
        if conditions:
            count = len(basis)
            basis, rows = on_basis([*basis, *conditions])
            matrices, product = matrices[rows >> count], product[rows & (1 << count) - 1]
        product = matrices @ product
        sizes = np.abs(product[:, :, 0])
        if (smaller := float(sizes.min(axis=1).max())) > FUSED_ENTRY:
            self.open[wire] = _Waiting(basis, product)
            return
        self.open.pop(wire, None)
        self.phase.neglected += smaller
        flips, old = (sizes[:, 1] > sizes[:, 0]).astype(int), self.values[wire]
        new = self.values[wire] = old ^ function_of(self.functions, basis, flips)
        # The inverse of these gates has the same two values, so its phases get the same terms, and cancel.
        rows = np.arange(len(flips))
        olds = [flips ^ bit if new < old else np.full_like(flips, bit) for bit in (0, 1)]
        entries = np.concatenate([product[rows, each ^ flips, each] for each in olds])
        self.phase.add_table([*basis, min(old, new)], np.angle(entries))

    def flip(self, wire: int, condition: Function = TRUE) -> None:
        if wire in self.open:
            self.apply(wire, [condition], _FLIPS)
        else:
            self.values[wire] ^= condition

    def distance_to(self, other: "BooleanState", wires: Sequence[int]) -> float:
        """On these wires, up to a global phase. It uses this state up."""
        for wire in wires:
            if wire in self.open or wire in other.open:
                is_same = self._takes_phase_to(other, wire)
            else:
                is_same = self.functions.is_false(self.values[wire] ^ other.values[wire])
            if not is_same:
                return DIFFERENT
        self.phase.subtract(other.phase)
        return self.phase.distance()

    def _takes_phase_to(self, other: "BooleanState", wire: int) -> bool:
        """Whether the wire's two states differ only by a phase, which is then added."""
        own, others = self.open.get(wire, _NOTHING), other.open.get(wire, _NOTHING)
        basis, rows = on_basis([self.values[wire], *own.basis, other.values[wire], *others.basis])
        own_rows, other_rows = rows & (2 << len(own.basis)) - 1, rows >> len(own.basis) + 1
        first = own.matrices[own_rows >> 1, :, own_rows & 1]
        second = others.matrices[other_rows >> 1, :, other_rows & 1]
        angles = np.angle(np.sum(first * second.conj(), axis=1))
        misses = np.linalg.norm(first - np.exp(1j * angles)[:, None] * second, axis=1)
        if not self.functions.is_false(function_of(self.functions, basis, misses > _PLAIN_MISS)):
            return False
        is_missed = misses > FUSED_ENTRY
        if not self.functions.is_false(function_of(self.functions, basis, is_missed)):
            raise UndecidedError
        self.phase.neglected += float(misses[~is_missed].max())
        self.phase.add_table(basis, np.where(is_missed, 0.0, angles))
        return True
