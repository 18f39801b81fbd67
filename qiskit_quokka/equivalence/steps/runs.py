"""The method for circuits that differ only in their runs: the one-qubit gates on a wire between other operations."""

import math
from collections import defaultdict
from collections.abc import Hashable
from functools import cache
from typing import NamedTuple

from ...algebra.quaternions import IDENTITY, Quaternion
from ...ir.circuit import Circuit, Gate
from ...ir.operations import MatrixGate, Operation, PauliRotation
from ...ir.trail import Piece
from .contents import NOTES
from .context import Context
from .meaning import gate_matrix

_FARTHEST = 1e-11
"""Rounding explains so much. Runs that differ by more may make up for each other, which a sum would not show."""

_Factor = str | Quaternion
"""A gate's key, or a unitary."""


class _Wire(NamedTuple):
    runs: list[list[_Factor]]
    separators: list[Hashable]
    """One stands between each two runs."""


def acting(circuit: Circuit) -> list[Operation]:
    """Without the compiler's notes, and without global phases."""
    return [each for each in circuit.operations if each.wires and not isinstance(each, NOTES)]


def one_qubit_angle(first: Quaternion, second: Quaternion) -> float:
    w, x, y, z = first.inverse().times(second)
    return math.atan2(math.hypot(x, y, z), abs(w))


def _by_wire(circuit: Circuit, context: Context) -> defaultdict[int, _Wire]:
    wires = defaultdict[int, _Wire](lambda: _Wire([[]], []))
    for operation in acting(circuit):
        is_single = len(operation.wires) == 1
        if is_single and isinstance(operation, Gate):
            wires[operation.wires[0]].runs[-1].append(operation.key)
        elif is_single and isinstance(operation, PauliRotation | MatrixGate):
            wires[operation.wires[0]].runs[-1].append(Quaternion.of(operation.matrix))
        else:
            separator = context.contents.of_operation(operation), operation.wires
            for wire in operation.wires:
                wires[wire].separators.append(separator)
                wires[wire].runs.append([])
    return wires


def by_runs(piece: Piece, context: Context) -> float | None:
    """The sum of the distances between the runs. For a piece that is one run, that is its distance, however great."""
    first, second = _by_wire(piece.before, context), _by_wire(piece.after, context)
    pairs = [(first[wire], second[wire]) for wire in first.keys() | second.keys()]
    if any(one.separators != other.separators for one, other in pairs):
        return None
    of_gate = cache(lambda key: Quaternion.of(gate_matrix(key, context.gate_set)))

    @cache
    def product(run: tuple[_Factor, ...]) -> Quaternion:
        unitary = IDENTITY
        for factor in run:
            unitary = (of_gate(factor) if isinstance(factor, str) else factor).times(unitary)
        return unitary

    runs = [pair for one, other in pairs for pair in zip(one.runs, other.runs, strict=True)]
    farthest, total = math.inf if len(runs) == 1 and not piece.zeros else _FARTHEST, 0.0
    for one, other in runs:
        if one != other:
            if not (angle := one_qubit_angle(product(tuple(one)), product(tuple(other)))) <= farthest:
                return None
            total += angle
    return total
