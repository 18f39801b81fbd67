"""Circuits as arrays, the view of them that the kernels take.

A row is an operation: a label, and then three wires or NO_WIRE. A legend says what each label stands for.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..ir.circuit import Circuit, Gate
from ..ir.cost import Cost
from ..ir.coupling import Edges
from ..ir.gate_set import GateSet
from ..ir.operations import Operation
from ..limits import NO_DEADLINE, Deadline
from . import calling as kernels

Integers = NDArray[np.int32]

ROW = np.dtype((np.int32, 4))
NO_WIRE = -1
INLINE_WIRES = 3
FIXED_LABELS = ("h", "cx", "t", "s", "sdg", "tdg", "phase")
"""The kernels know these by their places. The last is a phase on a parity, which only nodes hold."""

_BRIEF_ROWS = 10_000


class _Role(IntEnum):
    CLIFFORD = 0
    T_GATE = 1
    OTHER_COSTLY = 2
    FENCE = 3
    BARRIER = 4


class Legend:
    """A gate has one label on any wires. Each other operation has a label of its own, and so has a gate on more than
    three wires, whose wires stand here and not in its row.
    """

    def __init__(self, gate_set: GateSet, operations: Iterable[Operation]) -> None:
        self.gate_set, self.wire_count = gate_set, 0
        meanings: dict[Operation, None] = dict.fromkeys(Gate(key, ()) for key in (*FIXED_LABELS, *gate_set.by_key))
        for operation in operations:
            meanings[self._meaning(operation)] = None
            self.wire_count = max(self.wire_count, max(operation.wires, default=NO_WIRE) + 1)
        self.meanings = list(meanings)
        self._labels = {meaning: label for label, meaning in enumerate(meanings)}

    @staticmethod
    def _meaning(operation: Operation) -> Operation:
        return operation.on(()) if isinstance(operation, Gate) and len(operation.wires) <= INLINE_WIRES else operation

    def row_of(self, operation: Operation) -> tuple[int, ...]:
        wires = () if len(operation.wires) > INLINE_WIRES else operation.wires
        return (self._labels[self._meaning(operation)], *wires, *[NO_WIRE] * (INLINE_WIRES - len(wires)))

    def operation_of(self, row: Sequence[int]) -> Operation:
        meaning = self.meanings[row[0]]
        if isinstance(meaning, Gate) and not meaning.wires:
            return meaning.on(tuple([wire for wire in row[1:] if wire != NO_WIRE]))
        return meaning

    def _role_of(self, meaning: Operation) -> _Role:
        if not isinstance(meaning, Gate) or meaning.is_foreign:
            return _Role.FENCE if meaning.duration else _Role.BARRIER
        if meaning.key in ("t", "tdg"):
            return _Role.T_GATE
        member = self.gate_set.by_key.get(meaning.key)
        return _Role.OTHER_COSTLY if member and not member.is_clifford else _Role.CLIFFORD

    @cached_property
    def roles(self) -> Integers:
        return np.array([self._role_of(meaning) for meaning in self.meanings], np.int32)

    @cached_property
    def for_kernel(self) -> tuple[kernels.Input, ...]:
        starts = np.cumsum([0, *(len(meaning.wires) for meaning in self.meanings)], dtype=np.int32)
        wide_wires = np.array([wire for meaning in self.meanings for wire in meaning.wires], np.int32)
        return self.wire_count, self.roles, starts, wide_wires

    def call(
        self, kernel: str, rows: NDArray[Any], *settings: kernels.Input, deadline: Deadline = NO_DEADLINE
    ) -> kernels.Outputs:
        """Runs a kernel whose time is linear in the rows, which this legend explains."""
        is_brief = len(rows) < _BRIEF_ROWS
        return kernels.call(kernel, rows, *self.for_kernel, *settings, deadline=deadline, is_brief=is_brief)


@lru_cache(maxsize=16)
def edges_for_kernel(edges: Edges) -> tuple[kernels.Input, ...]:
    return edges is None, np.array(list(edges or ()), np.int32).reshape(-1, 2)


class Timing(NamedTuple):
    starts: Integers
    """By operation."""
    ends: Integers
    """By wire."""
    t_depth: int


@dataclass(frozen=True, eq=False)
class PackedCircuit:
    rows: Integers
    legend: Legend
    phase: float = 0.0

    @staticmethod
    def of(circuit: Circuit, gate_set: GateSet) -> "PackedCircuit":
        if isinstance(circuit.operations, _Unpacked):
            packed = circuit.operations.packed
            if packed.legend.gate_set == gate_set and packed.phase == circuit.phase:
                return packed
        # A long circuit has few distinct operations, so only those are looked at.
        numbers: dict[Operation, int] = {}
        order = [numbers.setdefault(operation, len(numbers)) for operation in circuit.operations]
        legend = Legend(gate_set, numbers)
        distinct = np.array([legend.row_of(operation) for operation in numbers], np.int32).reshape(-1, *ROW.shape)
        return PackedCircuit(distinct[order], legend, circuit.phase)

    def unpacked(self) -> Circuit:
        return Circuit(_Unpacked(self), self.phase)

    def reversed(self) -> "PackedCircuit":
        return replace(self, rows=self.rows[::-1])

    def timing(self, arrivals: Integers | None = None) -> Timing:
        """With each operation as early as it can be. ``arrivals`` says when each wire comes in."""
        if arrivals is None:
            arrivals = np.zeros(self.legend.wire_count, np.int32)
        outputs = self.legend.call("time_steps", self.rows, arrivals)
        return Timing(starts=outputs.array(np.int32), ends=outputs.array(np.int32), t_depth=outputs.integer())

    @cached_property
    def cost(self) -> Cost:
        roles, timing = self.legend.roles[self.rows[:, 0]], self.timing()
        counts = np.bincount(roles, minlength=len(_Role)).tolist()
        is_on_two = (self.rows[:, 2] != NO_WIRE) & (self.rows[:, 3] == NO_WIRE)
        return Cost(
            depth=int(timing.ends.max(initial=0)),
            t_count=counts[_Role.T_GATE],
            other_costly=counts[_Role.OTHER_COSTLY],
            fences=counts[_Role.FENCE] + counts[_Role.BARRIER],
            size=len(self.rows),
            t_depth=timing.t_depth,
            cx_count=int(np.count_nonzero(is_on_two & (roles < _Role.FENCE))),
        )


class _Unpacked(Sequence[Operation]):
    """Makes the operations only once they are read, so a circuit goes from kernel to kernel as arrays."""

    def __init__(self, packed: PackedCircuit) -> None:
        self.packed = packed

    @cached_property
    def _operations(self) -> list[Operation]:
        rows = np.ascontiguousarray(self.packed.rows).view(f"V{ROW.itemsize}").ravel().tolist()
        distinct = {row: self.packed.legend.operation_of(np.frombuffer(row, np.int32).tolist()) for row in set(rows)}
        return [distinct[row] for row in rows]

    def __len__(self) -> int:
        return len(self.packed.rows)

    def __getitem__(self, index: Any) -> Any:
        return self._operations[index]

    def __iter__(self) -> Iterator[Operation]:
        return iter(self._operations)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Unpacked, (self.packed,)


def cost_of(circuit: Circuit, gate_set: GateSet) -> Cost:
    return PackedCircuit.of(circuit, gate_set).cost
