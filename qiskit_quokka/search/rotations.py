"""The complete searches for the least T-count and the least T-depth.

With its Cliffords moved to the end, a circuit is a list of π/8 Pauli rotations, one for each T gate. T gates that stand
side by side become a layer: rotations whose strings commute and are independent. So the least T-depth is the fewest
layers that bring the target to a Clifford, and the least T-count is the same with layers of one rotation.
native/kernels/src/rotations explains how one number of layers is decided.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..algebra.linalg import qubit_count
from ..algebra.ring import ExactMatrix
from ..algebra.transfer import inverse_columns, mixing_rows
from ..ir.dense_paulis import all_strings
from ..ir.pauli import IDENTITY, PauliString
from ..kernels.rotations import Layer, LayerProblem, meet_in_the_middle
from ..limits import Deadline, Limit

MAX_SEARCHED_QUBITS = 3
"""On four, a transfer matrix has 65,536 entries and each step has 255 rotations to choose from."""

_DEFAULT_MEBIBYTES = 1024
_MOST_MEBIBYTES = 2**17  # the kernel numbers its table's entries with 32 bits
_STRINGS_AT_ONCE = 256  # their images take 16 MiB on six qubits


@dataclass(frozen=True)
class Layering:
    layers: list[Layer] | None
    """The fewest there are. The target is a Clifford after these rotations, the first of which acts first."""
    lower_bound: int
    limit: Limit | None = None


def _layers_from(
    start: Layer, span: frozenset[PauliString], choices: Sequence[PauliString], widest: int
) -> Iterator[Layer]:
    """The choices commute with the start, and are outside its span."""
    for place, string in enumerate(choices):
        yield (*start, string)
        if len(start) + 1 < widest:
            wider_span = span | {each.times(string).unsigned() for each in span}
            later = [each for each in choices[place + 1 :] if each not in wider_span and not each.anticommutes(string)]
            yield from _layers_from((*start, string), wider_span, later, widest)


@cache
def all_layers(width: int, widest: int) -> list[Layer]:
    """Each comes right before those that extend it."""
    return list(_layers_from((), frozenset([IDENTITY]), all_strings(width)[1:], widest))


def quick_bound(exact: ExactMatrix, widest: int, deadline: Deadline) -> int:
    """A bound on the layers that needs no search, for any width.

    A rotation adds one at most to the exponent of any of the transfer matrix's columns, and one to the mixing strings.
    """
    rows, exponent = np.arange(len(exact.value()) ** 2), 0
    for start in range(0, len(rows), _STRINGS_AT_ONCE):
        if columns := inverse_columns(exact, rows[start : start + _STRINGS_AT_ONCE]):
            exponent = max(exponent, columns.exponent)
        if deadline.passed:
            break
    return math.ceil(max(exponent, len(mixing_rows(exact.value()))) / widest)


def search_layers(
    exact: ExactMatrix, widest: int, counts: range, work: float | None, memory_limit: float | None, deadline: Deadline
) -> Layering:
    """Goes up the numbers of layers, each with this much work. Those below ``counts`` must have been ruled out.

    ``widest`` is the most rotations in a layer: 1 for the T-count, and the number of qubits for the T-depth.
    """
    width = qubit_count(exact.value())
    matrix = inverse_columns(exact, np.arange(4**width)) if width <= MAX_SEARCHED_QUBITS else None
    if matrix is None:
        return Layering(None, counts.start, Limit.WORK)
    problem = LayerProblem(width, matrix, all_layers(width, widest))
    mebibytes = min(memory_limit or _DEFAULT_MEBIBYTES, _MOST_MEBIBYTES)
    work = math.inf if work is None else work
    for count in counts:
        try:
            layers, limit = meet_in_the_middle(
                problem, layer_count=count, work=work, max_bytes=mebibytes * 2.0**20, deadline=deadline
            )
        except MemoryError:
            return Layering(None, count, Limit.MEMORY)
        if layers is not None:
            return Layering(layers, count)
        if limit:
            return Layering(None, count, limit)
    return Layering(None, max(counts.start, counts.stop))
