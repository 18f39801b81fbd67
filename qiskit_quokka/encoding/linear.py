"""Clauses that carry vectors over GF(2) through the layers of a schedule, whose gates act on them linearly."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import product
from math import prod
from operator import mul
from typing import TypeAlias

from ..ir.circuit import Gate
from .schedules import FALSE, TRUE, Schedule

Action: TypeAlias = Mapping[int, tuple[int, ...]]
"""For each bit that a gate changes, the bits whose sum it becomes."""


@cache
def _even_signs(size: int) -> list[tuple[int, ...]]:
    """The signs of the clauses which say that so many literals have an even sum."""
    return [signs for signs in product((1, -1), repeat=size) if prod(signs) == -1]


def add_even_sum(schedule: Schedule, literals: Sequence[int], condition: int = TRUE) -> None:
    variables = [literal for literal in literals if abs(literal) != TRUE]
    is_odd = literals.count(TRUE) % 2 == 1
    if not variables:
        schedule.add([-condition, FALSE if is_odd else TRUE])
        return
    if is_odd:
        variables[0] = -variables[0]
    schedule.clauses += [[-condition, *map(mul, signs, variables)] for signs in _even_signs(len(variables))]


def _light_cone(vector: int, layers: Sequence[Mapping[Gate, int]], actions: Mapping[Gate, Action]) -> list[int]:
    """Before each layer and after the last, the bits that some choice of gates may have changed."""
    cone = [0]
    for layer in layers:
        unknown = reached = cone[-1]
        for gate in layer:
            for bit, sources in actions[gate].items():
                changed_by = sum(1 << source for source in sources) ^ (1 << bit)
                if changed_by & unknown or (changed_by & vector).bit_count() % 2:
                    reached |= 1 << bit
        cone.append(reached)
    return cone


class LinearLayers:
    """``inverses`` has what undoes each of the ``actions``, which are on vectors of ``size`` bits."""

    def __init__(
        self, schedule: Schedule, size: int, actions: Mapping[Gate, Action], inverses: Mapping[Gate, Action]
    ) -> None:
        self._schedule = schedule
        self._size = size
        self._actions = actions
        self._inverses = inverses
        self._changes = [
            [schedule.any_of([layer[gate] for gate in layer if bit in actions[gate]]) for bit in range(size)]
            for layer in schedule.layers
        ]

    def carry(self, start: int, end: int) -> list[list[int]]:
        """Makes the layers take one vector to the other. Gives its literals before each layer and after the last."""
        schedule = self._schedule
        forward = _light_cone(start, schedule.layers, self._actions)
        backward = _light_cone(end, schedule.layers[::-1], self._inverses)[::-1]
        vectors = []
        for from_start, from_end in zip(forward, backward, strict=True):
            if (start ^ end) & ~from_start & ~from_end:
                schedule.add([FALSE])
            known = (start & ~from_start) | (end & ~from_end)
            vectors.append([self._literal(bit, from_start & from_end, known) for bit in range(self._size)])
        for layer, changes, before, after in zip(schedule.layers, self._changes, vectors, vectors[1:], strict=False):
            for gate, variable in layer.items():
                for bit, sources in self._actions[gate].items():
                    add_even_sum(schedule, [after[bit], *[before[source] for source in sources]], variable)
            for bit, change in enumerate(changes):
                add_even_sum(schedule, [after[bit], before[bit]], -change)
        return vectors

    def _literal(self, bit: int, unknown: int, known: int) -> int:
        if unknown >> bit & 1:
            return self._schedule.new_variable()
        return TRUE if known >> bit & 1 else FALSE
