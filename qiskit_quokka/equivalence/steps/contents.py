"""Tells circuits and operations apart by what they hold, since passes copy and relabel them freely."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import fields

import numpy as np

from ...ir.circuit import Circuit, Gate, Wires
from ...ir.operations import And, Call, Deviation, KnownZero, MatrixGate, MeasuredFixUp, Operation, PauliRotation

_SAID_BY_FIELDS = (PauliRotation, MatrixGate, And, MeasuredFixUp, Call)
"""Their source adds nothing to their meaning."""
_ADVICE = ("spares", "zeros", "zeros_after", "written_as")
"""These fields of an abstract operation only guide its construction."""
NOTES = (Deviation, KnownZero)
"""What the compiler notes for itself. They do nothing, and are not believed."""


class Contents:
    """Equal contents get equal numbers. The global phase of the outermost circuit is ignored."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}
        # By identity. An entry holds its object, so that no other gets that identity.
        self._known: dict[int, tuple[object, int]] = {}

    def _remember(self, value: object, content: Hashable) -> int:
        number = self._numbers.setdefault(content, len(self._numbers))
        self._known[id(value)] = value, number
        return number

    def of_circuit(self, circuit: Circuit) -> int:
        operations = circuit.operations
        if known := self._known.get(id(operations)):
            return known[1]
        listed = [each if isinstance(each, Gate) else (self.of_operation(each), each.wires) for each in operations]
        return self._remember(operations, tuple(listed))

    def are_equal(self, a: Circuit, b: Circuit) -> bool:
        return len(a.operations) == len(b.operations) and self.of_circuit(a) == self.of_circuit(b)

    def of_operation(self, operation: Operation) -> Hashable:
        """Wherever it lies."""
        if isinstance(operation, Gate):
            return operation.key
        if known := self._known.get(id(operation)):
            return known[1]
        ignored = ("wires", "source") if isinstance(operation, _SAID_BY_FIELDS) else ("wires", *_ADVICE)
        values = [
            id(value) if each.name.endswith("source") else self._of_value(value)
            for each in fields(operation)
            if each.name not in ignored
            for value in [getattr(operation, each.name)]
        ]
        return self._remember(operation, (type(operation).__name__, len(operation.wires), *values))

    def _of_value(self, value: object) -> Hashable:
        if isinstance(value, Circuit):
            return self.of_circuit(value), value.phase
        if isinstance(value, np.ndarray):
            return value.tobytes()
        if isinstance(value, Mapping):
            return tuple((key, self._of_value(each)) for key, each in value.items())
        if type(value) in (tuple, list):
            return tuple(map(self._of_value, value))  # type: ignore[call-overload]
        return value if isinstance(value, Hashable) else id(value)

    def by_wire(self, placed: Iterable[tuple[Operation, Wires]]) -> dict[int, list[Hashable]]:
        """What each wire meets. It is the same for two lists just if they differ in the order on disjoint wires."""
        met: dict[int, list[Hashable]] = defaultdict(list)
        for operation, wires in placed:
            if isinstance(operation, Gate):
                event: Hashable = operation.key, wires
            elif isinstance(operation, NOTES):
                continue
            else:
                event = self.of_operation(operation), wires
            for wire in wires:
                met[wire].append(event)
        return met

    def by_own_wire(self, circuit: Circuit) -> dict[int, list[Hashable]]:
        return self.by_wire((each, each.wires) for each in circuit.operations)
