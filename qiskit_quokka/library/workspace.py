"""What a construction has to work with: spare qubits, and prices by which to choose among its variants."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from ..algebra.tolerances import SUMMED_ANGLE
from ..ir.circuit import Circuit, Gate, Wires
from ..ir.cost import Cost
from ..ir.objectives import Objective
from ..ir.operations import And, MatrixGate, Operation, PauliRotation
from .gates import Operations

# T gates and layers, once the passes have shortened it among its neighbours.
_GATE_COSTS = {"t": (1, 1), "tdg": (1, 1), "cs": (3, 4), "csdg": (3, 4), "ch": (2, 5), "x": (0, 0), "swap": (0, 3)}
_GATE_COSTS |= {"ccx": (7, 8), "ccz": (7, 8), "cswap": (7, 10), "rccx": (4, 6)}
LAYERS_PER_T = 2.3  # in the sequence for a rotation
UNAFFORDABLE = 10**9
"""The price of a rotation that may not be approximated."""


def eighths_of(angle: float) -> int | None:
    """None unless the angle is a multiple of π/4."""
    eighths = round(angle / (math.pi / 4))
    return eighths % 8 if abs(angle - eighths * math.pi / 4) < SUMMED_ANGLE else None


@dataclass(frozen=True)
class Workspace:
    clean: Wires = ()
    borrowed: Wires = ()
    objective: Objective = "t_count"
    rotation_distance: float = 0.0
    """About what each inexact rotation will have to spend. 0 if none may be approximated."""
    has_toffoli: bool = False
    """The gate set holds ``ccx``, so an ``And`` is one gate and must not be taken apart."""
    measures: bool = False
    """A clean ``And`` is undone by a measurement, with no T gate."""
    simplify: Callable[[Operation], Circuit | None] = lambda _: None
    """Gives a circuit of simpler operations for one, on its own wires numbered from 0."""

    @property
    def spare(self) -> Wires:
        """A clean qubit can be borrowed too."""
        return self.clean + self.borrowed

    def without(self, *taken: int) -> "Workspace":
        gone = set(taken)
        clean, borrowed = (tuple(wire for wire in wires if wire not in gone) for wires in (self.clean, self.borrowed))
        return replace(self, clean=clean, borrowed=borrowed)

    def lending(self, *idle: int) -> "Workspace":
        """With more qubits to borrow."""
        return replace(self, borrowed=tuple(dict.fromkeys(self.borrowed + idle)))

    def estimate(self, operations: Iterable[Operation]) -> Cost:
        t_count, times = 0, dict[int, int]()
        for operation in operations:
            t_gates, layers = self._cost_of(operation)
            t_count += t_gates
            end = max([times.get(wire, 0) for wire in operation.wires], default=0) + layers
            times.update(dict.fromkeys(operation.wires, end))
        return Cost(depth=max(times.values(), default=0), t_count=t_count)

    def is_affordable(self, operations: Operations) -> bool:
        return self.estimate(operations).t_count < UNAFFORDABLE

    def cheapest(self, *candidates: Operations | None) -> Operations:
        """The fewest T gates for that objective, and for the others the least product of T gates and depth."""

        def order(operations: Operations) -> tuple[int, int]:
            cost = self.estimate(operations)
            return cost.t_count * (1 if self.objective == "t_count" else cost.depth), cost.depth

        given = [each for each in candidates if each is not None]
        return given[0] if len(given) == 1 else min(given, key=order)

    def _cost_of(self, operation: Operation) -> tuple[int, int]:
        if isinstance(operation, Gate):
            return _GATE_COSTS.get(operation.key, (0, 1))
        if isinstance(operation, And):
            if self.measures and operation.is_clean and operation.is_inverse:
                return 0, 3
            return _GATE_COSTS["ccx" if self.has_toffoli else "rccx"]
        if isinstance(operation, PauliRotation):
            if (eighths := eighths_of(operation.angle)) is not None:
                return eighths % 2, 1
            return (0, 0) if abs(operation.angle) < self.rotation_distance else self._of_rotations(1)
        if isinstance(operation, MatrixGate):
            return self._of_rotations(4 ** len(operation.wires) // 3)
        return 0, 0

    def _of_rotations(self, count: int) -> tuple[int, int]:
        price = max(1, round(-3 * math.log2(self.rotation_distance))) if self.rotation_distance else UNAFFORDABLE
        return count * price, round(count * price * LAYERS_PER_T)
