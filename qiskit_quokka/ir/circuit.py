"""A circuit is a list of operations with a global phase. A wire is a qubit, a classical bit or a variable.

The qubits come first among the wires. ``operations`` has the kinds of operation besides the gate.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Generic, NamedTuple

from typing_extensions import TypeVar

if TYPE_CHECKING:
    from .operations import Operation

Wires = tuple[int, ...]


class Gate(NamedTuple):
    """A gate with no angle, by its key in a gate set. Qiskit's standard gates have their names as keys."""

    key: str
    wires: Wires
    is_foreign: bool = False
    """The circuit's gate set cannot make it on these wires, so no pass may move it."""

    @property
    def duration(self) -> int:
        return 1

    def on(self, wires: Wires) -> "Gate":
        return Gate(self.key, wires, self.is_foreign)


AnyOperation = TypeVar("AnyOperation", bound="Operation", default="Operation", covariant=True)


@dataclass(frozen=True)
class Circuit(Generic[AnyOperation]):
    operations: Sequence[AnyOperation]
    phase: float = 0.0

    @cached_property
    def _kinds(self) -> frozenset[type]:
        return frozenset(map(type, self.operations))

    def holds(self, *kinds: type) -> bool:
        """Whether one of its own operations is of these kinds. Most passes have nothing to do on most circuits."""
        return any(issubclass(kind, kinds) for kind in self._kinds)

    @property
    def holds_only_gates(self) -> bool:
        return self._kinds <= {Gate}


def is_native(operation: "Operation") -> bool:
    """After synthesis: whether it is a gate of the circuit's gate set."""
    return isinstance(operation, Gate) and not operation.is_foreign


def are_all_gates(operations: Iterable["Operation"]) -> bool:
    return all(map(is_native, operations))


def advance(times: dict[int, int], operations: Iterable["Operation"]) -> dict[int, int]:
    """Moves each wire's time on to the end of its last operation."""
    for operation in operations:
        wires = operation.wires
        if len(wires) == 1:
            times[wires[0]] = times.get(wires[0], 0) + operation.duration
        else:
            end = max([times.get(wire, 0) for wire in wires], default=0) + operation.duration
            for wire in wires:
                times[wire] = end
    return times


def depth_of(operations: Iterable["Operation"]) -> int:
    return max(advance({}, operations).values(), default=0)


def relabelled(operations: Iterable[AnyOperation], wires: Sequence[int] | Mapping[int, int]) -> list[AnyOperation]:
    """With each wire w renamed to ``wires[w]``."""
    return [each.on(tuple([wires[wire] for wire in each.wires])) for each in operations]  # type: ignore[misc]
