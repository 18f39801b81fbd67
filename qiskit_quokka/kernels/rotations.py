"""Searches for the π/8 Pauli rotations of a transfer matrix. The headers in native/kernels/src/rotations explain them.

The kernels know a Pauli string as its row of the matrix.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..algebra.transfer import ExactColumns, row_pairs
from ..ir.dense_paulis import all_strings
from ..ir.pauli import PauliString
from ..limits import Deadline, Limit
from .calling import Input, call

Layer = tuple[PauliString, ...]
"""The strings of rotations that stand side by side."""

_LIMIT_BY_ENDING = (None, Limit.TIME, Limit.WORK, Limit.MEMORY)


@dataclass(frozen=True, eq=False)
class LayerProblem:
    width: int
    matrix: ExactColumns
    """All the columns."""
    layers: Sequence[Layer]
    """Those to choose from. Each comes right before those that extend it."""

    @cached_property
    def for_kernel(self) -> tuple[Input, ...]:
        entries = np.array([self.matrix.whole, self.matrix.root]).astype(np.int32).ravel()
        pairs = np.stack(row_pairs(self.width), axis=-1).astype(np.int32).reshape(-1, 2)
        rows = {string: row for row, string in enumerate(all_strings(self.width))}
        layers = np.array([(len(layer), rows[layer[-1]]) for layer in self.layers], np.int32)
        return self.width, entries, self.matrix.exponent, pairs, layers


class LayerAnswer(NamedTuple):
    layers: list[Layer] | None
    limit: Limit | None
    """What ended the search. None if it was complete."""


def meet_in_the_middle(
    problem: LayerProblem, *, layer_count: int, work: float, max_bytes: float, deadline: Deadline
) -> LayerAnswer:
    """Looks for so many layers that bring the matrix to a Clifford. Fewer must have been ruled out."""
    limits = (float(work), float(max_bytes))
    outputs = call("meet_in_the_middle", *problem.for_kernel, layer_count, *limits, deadline=deadline)
    limit, is_found = _LIMIT_BY_ENDING[outputs.integer()], outputs.flag()
    layers = [problem.layers[place] for place in outputs.integers(np.uint16)] if is_found else None
    return LayerAnswer(layers, limit)


def peel_rotations(
    columns: ExactColumns, *, width: int, beam_width: int, work: float, deadline: Deadline
) -> list[PauliString]:
    """The strings of the rotations that bring the columns nearest to a Clifford's, in the order of their application.

    The work counts pairs of terms. Raises TimeoutError.
    """
    entries = (columns.whole.T.ravel(), columns.root.T.ravel(), columns.exponent)
    rows = call("peel_rotations", width, *entries, beam_width, float(work), deadline=deadline).integers(np.int32)
    return [PauliString.from_dense_index(row) for row in rows]
