"""Gathers a circuit's controlled phases by halving angles into stages, in whatever order it lists them.

A phase θ on the product of a and b is θ/2 on a, θ/2 on b and -θ/2 on their parity. These parts commute with every
diagonal gate, so they wait, and add up, until another operation needs one of their qubits. In a QFT, each H then finds
halving angles on the parities of its qubit, and on the qubit itself a Clifford phase less the finest of those angles.
"""

import cmath
import heapq
import math
from collections import defaultdict, deque
from typing import NamedTuple

import numpy as np

from ..ir.circuit import Circuit, Gate
from ..ir.operations import MatrixGate, Operation, PauliRotation

_DIAGONAL_GATES = frozenset(("z", "s", "sdg", "t", "tdg", "cz", "cs", "csdg", "ccz"))


class Stage(NamedTuple):
    angles: dict[int, float]
    """The phase of each qubit, in units of π, so that sums of halving angles are exact."""
    shared: int | None = None
    """If there is one, the others' phases are on their parities with this qubit."""


class Halving(NamedTuple):
    angle: float
    """±1/2^k, in units of π."""
    distance: float
    """By which the gate misses that."""


def as_halving(operation: Operation, tolerance: float) -> Halving | None:
    """For a controlled phase whose angle is within the tolerance of ±π/2^k, where k > 0."""
    if not isinstance(operation, MatrixGate) or len(operation.wires) != 2:
        return None
    corner = operation.matrix[3, 3]
    angle = cmath.phase(corner)
    if not angle or not np.array_equal(operation.matrix, np.diag([1, 1, 1, corner])):
        return None
    nearest = math.copysign(2.0 ** round(math.log2(abs(angle)) - math.log2(math.pi)), angle)
    miss = abs(angle - math.pi * nearest)
    return Halving(nearest, miss) if miss <= tolerance and abs(nearest) < 1 else None


def _is_diagonal(operation: Operation) -> bool:
    if isinstance(operation, Gate):
        return operation.key in _DIAGONAL_GATES
    if isinstance(operation, MatrixGate):
        return np.array_equal(operation.matrix, np.diag(np.diag(operation.matrix)))
    return isinstance(operation, PauliRotation) and not operation.pauli.x


class _Waiting:
    """The phases that have not been placed yet."""

    def __init__(self) -> None:
        self.on_qubits: dict[int, float] = {}
        self.on_parities = defaultdict[int, dict[int, float]](dict)

    def add(self, first: int, second: int, angle: float) -> None:
        for own, other in ((first, second), (second, first)):
            self.on_qubits[own] = self.on_qubits.get(own, 0.0) + angle / 2
            self.on_parities[own][other] = self.on_parities[own].get(other, 0.0) - angle / 2

    def take_stage(self, wires: list[int]) -> Stage:
        """That of the first of these wires with a parity. If there is none, their own phases make one together."""
        for shared in wires:
            if angles := self.on_parities.pop(shared, None):
                for other in angles:
                    del self.on_parities[other][shared]
                return Stage({**angles, shared: self.on_qubits.pop(shared)}, shared)
        return Stage({wire: self.on_qubits.pop(wire) for wire in wires if wire in self.on_qubits})


def in_stages(circuit: Circuit, halvings: dict[int, Halving]) -> list[Operation | Stage]:
    """``halvings`` has the gates to gather, by their places. A stage is placed only when nothing else can go ahead."""
    operations, waiting, steps = circuit.operations, _Waiting(), list[Operation | Stage]()
    queues = defaultdict[int, deque[int]](deque)
    for place, operation in enumerate(operations):
        for wire in operation.wires:
            queues[wire].append(place)

    def is_next(place: int) -> bool:
        return all(queues[wire][0] == place for wire in operations[place].wires)

    ready, blocked = list(filter(is_next, range(len(operations)))), list[int]()
    while ready or blocked:
        if not ready:
            ready, blocked = sorted(blocked), []
            steps.append(waiting.take_stage([wire for place in ready for wire in operations[place].wires]))
        place = heapq.heappop(ready)
        operation = operations[place]
        if place in halvings:
            waiting.add(operation.wires[0], operation.wires[1], halvings[place].angle)
        elif waiting.on_qubits.keys().isdisjoint(operation.wires) or _is_diagonal(operation):
            steps.append(operation)
        else:
            blocked.append(place)
            continue
        for wire in operation.wires:
            queues[wire].popleft()
        for following in filter(is_next, {queues[wire][0] for wire in operation.wires if queues[wire]}):
            heapq.heappush(ready, following)
    while waiting.on_qubits:
        steps.append(waiting.take_stage(sorted(waiting.on_qubits, key=lambda wire: -len(waiting.on_parities[wire]))))
    return steps
