"""Merges T gates that turn about the same Pauli string, and leaves every other gate where it is.

A transpiler or the sweep writes each run between Cliffords of its own choice, which hide from phase folding that two T
gates share a parity. Their strings, taken back to the start of the circuit, do not depend on that choice.
"""

import math
from typing import NamedTuple

from ...ir.circuit import Circuit, Gate
from ...ir.clifford import CliffordFrame
from ...ir.core import GATES_FOR
from ...ir.operations import Operation
from ...ir.pauli import PauliString
from ..approximation.network.listing import prepend_inverse

_FURTHEST = 4000
"""The most strings that a T gate crosses to meet another, which keeps the time linear."""
_EIGHTHS = {"t": 1, "tdg": -1}


class _Earlier(NamedTuple):
    """A T gate that has no partner yet."""

    place: int
    string_place: int
    is_negative: bool
    eighths: int


class _Merging:
    def __init__(self, width: int, phase: float) -> None:
        self.operations: list[Operation | None] = []
        self.phase = phase
        self._undoing = CliffordFrame.identity(width)
        self._strings: list[PauliString | None] = []
        self._latest: dict[PauliString, _Earlier] = {}

    def add(self, operation: Operation) -> None:
        if not isinstance(operation, Gate) or operation.is_foreign:
            for wire in operation.wires:  # only what leaves its wires alone may cross it
                self._strings += [self._undoing.x_images[wire], self._undoing.z_images[wire]]
        elif operation.key in _EIGHTHS:
            if self._merges(operation):
                return
        else:
            prepend_inverse(self._undoing, operation)
        self.operations.append(operation)

    def _merges(self, gate: Gate) -> bool:
        """If so, the earlier gate goes and their product is written. If not, this one waits for a later one."""
        string, eighths = self._undoing.z_images[gate.wires[0]], _EIGHTHS[gate.key]
        earlier = self._latest.pop(string.unsigned(), None)
        if earlier is None or not self._reaches(string, earlier.string_place):
            waiting = _Earlier(len(self.operations), len(self._strings), string.is_negative, eighths)
            self._latest[string.unsigned()] = waiting
            self._strings.append(string)
            return False
        self.operations[earlier.place] = self._strings[earlier.string_place] = None
        moved = earlier.eighths if earlier.is_negative == string.is_negative else -earlier.eighths
        self.phase += (earlier.eighths - moved) * math.pi / 8
        for key in GATES_FOR[(eighths + moved) % 8]:
            self.add(Gate(key, gate.wires))
        return True

    def _reaches(self, string: PauliString, place: int) -> bool:
        if len(self._strings) - place > _FURTHEST:
            return False
        return not any(other and string.anticommutes(other) for other in self._strings[place:])


def merge_t_gates(circuit: Circuit) -> Circuit:
    """Its gates are core gates or foreign."""
    width = 1 + max((wire for each in circuit.operations for wire in each.wires), default=0)
    merging = _Merging(width, circuit.phase)
    for operation in circuit.operations:
        merging.add(operation)
    return Circuit([each for each in merging.operations if each is not None], merging.phase)
