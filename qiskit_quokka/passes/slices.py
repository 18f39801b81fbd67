"""Cuts a long word into slices of consecutive layers, which can be swept side by side.

The cuts depend on the word alone, so the result is the same on any number of workers.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..kernels.packed import Integers, PackedCircuit

_GATES_PER_SLICE = 20_000
_LEAST_LAYERS = 200  # no block crosses a cut, which costs a layer or two


@dataclass(frozen=True, eq=False)
class Slice:
    word: PackedCircuit
    arrivals: Integers
    """When each wire comes in from the earlier slices."""
    tails: Integers
    """The depth that follows on each wire in the later ones."""

    @staticmethod
    def whole(word: PackedCircuit) -> "Slice":
        nothing = np.zeros(word.legend.wire_count, np.int32)
        return Slice(word, arrivals=nothing, tails=nothing)

    def reversed(self) -> "Slice":
        return Slice(self.word.reversed(), arrivals=self.tails, tails=self.arrivals)


def cut(word: PackedCircuit) -> list[Slice]:
    count = min(math.ceil(len(word.rows) / _GATES_PER_SLICE), word.measures.depth // _LEAST_LAYERS)
    count -= count % 2  # workers mostly come in even numbers, and would wait for an odd slice
    if count < 2:
        return [Slice.whole(word)]
    starts = word.timing().starts
    numbers = np.digitize(starts, np.quantile(starts, np.arange(1, count) / count))
    in_order = word.rows[np.argsort(numbers, kind="stable")]
    first, *others = np.split(in_order, np.cumsum(np.bincount(numbers))[:-1])
    parts = [PackedCircuit(first, word.legend, word.phase), *(PackedCircuit(rows, word.legend) for rows in others)]
    arrivals = _times_before(parts)
    tails = _times_before([part.reversed() for part in reversed(parts)])[::-1]
    return [Slice(*fields) for fields in zip(parts, arrivals, tails, strict=True)]


def _times_before(parts: Sequence[PackedCircuit]) -> list[Integers]:
    times = [np.zeros(parts[0].legend.wire_count, np.int32)]
    for part in parts[:-1]:
        times.append(part.timing(times[-1]).ends)
    return times


def join(parts: Sequence[PackedCircuit]) -> PackedCircuit:
    return PackedCircuit(
        np.concatenate([part.rows for part in parts]), parts[0].legend, sum(part.phase for part in parts)
    )
