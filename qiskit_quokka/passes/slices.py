"""Cuts a long circuit into slices of consecutive layers, which can be swept side by side.

The cuts depend on the circuit alone, so the result is the same on any number of workers.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..kernels.packed import Integers, PackedCircuit

_GATES_PER_SLICE = 20_000
_LEAST_LAYERS = 200  # no block crosses a cut, which costs a layer or two


class Boundary(NamedTuple):
    arrivals: Integers
    """When each wire comes in from the earlier slices."""
    tails: Integers
    """The depth that follows on each wire in the later ones."""

    @staticmethod
    def of_whole(circuit: PackedCircuit) -> "Boundary":
        nothing = np.zeros(circuit.legend.wire_count, np.int32)
        return Boundary(arrivals=nothing, tails=nothing)


class Slice(NamedTuple):
    circuit: PackedCircuit
    boundary: Boundary


def cut(circuit: PackedCircuit) -> list[Slice]:
    count = min(math.ceil(len(circuit.rows) / _GATES_PER_SLICE), circuit.cost.depth // _LEAST_LAYERS)
    count -= count % 2  # workers mostly come in even numbers, and would wait for an odd slice
    if count < 2:
        return [Slice(circuit, Boundary.of_whole(circuit))]
    starts = circuit.timing().starts
    numbers = np.digitize(starts, np.quantile(starts, np.arange(1, count) / count))
    in_order = circuit.rows[np.argsort(numbers, kind="stable")]
    first, *others = np.split(in_order, np.cumsum(np.bincount(numbers))[:-1])
    parts = [PackedCircuit(first, circuit.legend, circuit.phase)]
    parts += [PackedCircuit(rows, circuit.legend) for rows in others]
    arrivals = _times_before(parts)
    tails = _times_before([part.reversed() for part in reversed(parts)])[::-1]
    return [Slice(part, Boundary(*times)) for part, *times in zip(parts, arrivals, tails, strict=True)]


def _times_before(parts: Sequence[PackedCircuit]) -> list[Integers]:
    times = [np.zeros(parts[0].legend.wire_count, np.int32)]
    for part in parts[:-1]:
        times.append(part.timing(times[-1]).ends)
    return times


def join(parts: Sequence[PackedCircuit]) -> PackedCircuit:
    rows = np.concatenate([part.rows for part in parts])
    return PackedCircuit(rows, parts[0].legend, sum(part.phase for part in parts))
