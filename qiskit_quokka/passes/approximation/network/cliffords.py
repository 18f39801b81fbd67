"""Collects a circuit's Clifford gates, and cancels those that undo each other. In a Trotter circuit, all do."""

import math
from collections import defaultdict
from functools import cache
from typing import NamedTuple

from ....algebra.linalg import Matrix, compare, content_key
from ....ir.circuit import Circuit, Gate
from ....ir.core import CORE

_KEYS = ("h", "s", "sdg")

OneQubitClifford = tuple[str, ...]
"""As its shortest sequence."""


@cache
def _products() -> dict[tuple[OneQubitClifford, str], tuple[OneQubitClifford, int]]:
    """Each of the 24 and then a gate: the Clifford that this makes, and its phase in eighths of a turn."""

    def matrix_of(keys: OneQubitClifford) -> Matrix:
        return CORE.matrix_of([Gate(key, (0,)) for key in keys], 1)

    found: list[OneQubitClifford] = [()]
    shortest, products = {content_key(matrix_of(()), 6): found[0]}, {}
    for clifford in found:
        for key in _KEYS:
            matrix = matrix_of((*clifford, key))
            if content_key(matrix, 6) not in shortest:
                found.append(shortest.setdefault(content_key(matrix, 6), (*clifford, key)))
            product = shortest[content_key(matrix, 6)]
            products[clifford, key] = product, round(compare(matrix, matrix_of(product))[1] / (math.pi / 4))
    return products


class _Entry(NamedTuple):
    cx: Gate
    before: tuple[OneQubitClifford, ...]
    """On each of its wires, since the last CX there."""


class Cliffords:
    def __init__(self) -> None:
        self._entries: dict[int, _Entry] = {}
        self._on_wire: dict[int, list[int]] = defaultdict(list)
        self._last: dict[int, OneQubitClifford] = defaultdict(tuple)
        self._count = self._eighths = 0

    def add(self, gate: Gate) -> None:
        if gate.key != "cx":
            self._last[gate.wires[0]], eighths = _products()[self._last[gate.wires[0]], gate.key]
            self._eighths += eighths
            return
        control, target = (self._on_wire[wire] for wire in gate.wires)
        is_adjacent = control and control[-1:] == target[-1:] and not any(self._last[wire] for wire in gate.wires)
        if is_adjacent and self._entries[control[-1]].cx == gate:
            target.pop()
            self._last.update(zip(gate.wires, self._entries.pop(control.pop()).before, strict=True))
            return
        self._count += 1
        self._entries[self._count] = _Entry(gate, tuple([self._last.pop(wire, ()) for wire in gate.wires]))
        control.append(self._count)
        target.append(self._count)

    def to_circuit(self) -> Circuit[Gate]:
        gates: list[Gate] = []
        for cx, before in self._entries.values():
            gates += [Gate(key, (wire,)) for wire, keys in zip(cx.wires, before, strict=True) for key in keys]
            gates.append(cx)
        gates += [Gate(key, (wire,)) for wire, keys in self._last.items() for key in keys]
        return Circuit(gates, self._eighths % 8 * math.pi / 4)
