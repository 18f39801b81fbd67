"""Words as arrays, the form that the kernels take. native/kernels/src/words/step.hpp has the same layout.

A row is a step: a label, and then three wires or NO_WIRE. A legend says what each label stands for.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..ir.circuit import Circuit, Gate, Kind
from ..ir.coupling import Edges
from ..ir.gate_set import GateSet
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
    """A step on more than three wires has a label of its own, and its wires stand here and not in its row."""

    def __init__(self, gate_set: GateSet, steps: Iterable[Gate]) -> None:
        self.gate_set, self.wire_count = gate_set, 0
        meanings = dict.fromkeys(Gate(key, ()) for key in (*FIXED_LABELS, *gate_set.by_key))
        for step in steps:
            meanings[self._meaning(step)] = None
            self.wire_count = max(self.wire_count, max(step.wires, default=NO_WIRE) + 1)
        self.meanings = list(meanings)
        self._labels = {meaning: label for label, meaning in enumerate(meanings)}

    @staticmethod
    def _meaning(step: Gate) -> Gate:
        return step if len(step.wires) > INLINE_WIRES else Gate(step.key, (), step.kind)

    def row_of(self, step: Gate) -> tuple[int, ...]:
        wires = () if len(step.wires) > INLINE_WIRES else step.wires
        return (self._labels[self._meaning(step)], *wires, *[NO_WIRE] * (INLINE_WIRES - len(wires)))

    def step_of(self, row: Sequence[int]) -> Gate:
        key, wide_wires, kind = self.meanings[row[0]]
        return Gate(key, wide_wires or tuple([wire for wire in row[1:] if wire != NO_WIRE]), kind)

    def _role_of(self, meaning: Gate) -> _Role:
        if meaning.kind is not Kind.GATE:
            return _Role.BARRIER if meaning.kind is Kind.BARRIER else _Role.FENCE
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
    """By step."""
    ends: Integers
    """By wire."""
    t_depth: int


@dataclass(frozen=True)
class Cost:
    depth: int
    t_count: int
    other_costly: int
    """The gates besides T and T† that are not Cliffords."""
    fences: int
    size: int
    t_depth: int
    """The most T gates on any path."""
    cx_count: int
    """All gates on two qubits count."""


@dataclass(frozen=True, eq=False)
class PackedCircuit:
    rows: Integers
    legend: Legend
    phase: float = 0.0

    @staticmethod
    def of(word: Circuit, gate_set: GateSet) -> "PackedCircuit":
        # A long word has few distinct steps, so only those are looked at.
        numbers: dict[Gate, int] = {}
        order = [numbers.setdefault(step, len(numbers)) for step in word.operations]
        legend = Legend(gate_set, numbers)
        distinct = np.array([legend.row_of(step) for step in numbers], np.int32).reshape(-1, *ROW.shape)
        return PackedCircuit(distinct[order], legend, word.phase)

    def unpacked(self) -> Circuit:
        contents = np.ascontiguousarray(self.rows).view(f"V{ROW.itemsize}").ravel().tolist()
        steps = {row: self.legend.step_of(np.frombuffer(row, np.int32).tolist()) for row in set(contents)}
        return Circuit([steps[row] for row in contents], self.phase)

    def reversed(self) -> "PackedCircuit":
        return replace(self, rows=self.rows[::-1])

    def timing(self, arrivals: Integers | None = None) -> Timing:
        """With each step as early as it can be. ``arrivals`` says when each wire comes in."""
        if arrivals is None:
            arrivals = np.zeros(self.legend.wire_count, np.int32)
        outputs = self.legend.call("time_steps", self.rows, arrivals)
        return Timing(starts=outputs.array(np.int32), ends=outputs.array(np.int32), t_depth=outputs.integer())

    @cached_property
    def measures(self) -> Cost:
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
