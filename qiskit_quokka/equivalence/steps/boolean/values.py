"""The values that the qubits can have together, at each point of any circuit.

Each wire holds a Boolean function of some variables, and the state lies in the span of the basis states that these
give. A wire that an operation puts in superposition, or that is not followed through it, gets a new variable.
"""

from collections.abc import Iterable, Sequence

from ....ir.circuit import Circuit, Gate, Wires
from ....ir.gate_set import GateSet
from ....ir.operations import (
    Abstract,
    Call,
    ControlFlow,
    Measure,
    MeasuredFixUp,
    Opaque,
    Operation,
    PauliRotation,
    Reset,
)
from .functions import FALSE, Function, Functions, UndecidedError
from .running import FLIPS, Runner
from .state import BooleanState


class PossibleValues:
    def __init__(self, functions: Functions, width: int, zeros: Iterable[int], gate_set: GateSet) -> None:
        self.functions, self._gate_set = functions, gate_set
        self._state = BooleanState(functions, [FALSE] * width)
        self._runner = Runner(self._state, gate_set)
        self._unknown = set(range(width)).difference(zeros)
        """They get their variables when they are read."""
        self._after_h: dict[int, Function] = {}
        """The value that an H would bring back. Only flips keep it, as between two H gates they are phases."""

    def of(self, wires: Sequence[int]) -> list[Function]:
        for wire in sorted(self._unknown.intersection(wires)):
            self._state.values[wire] = self.functions.variable()
        self._unknown.difference_update(wires)
        return [self._state.values[wire] for wire in wires]

    def is_zero(self, wire: int) -> bool:
        return wire not in self._unknown and self.functions.is_false(self._state.values[wire])

    def after_h(self, wire: int) -> Function | None:
        return self._after_h.get(wire)

    def run(self, circuit: Circuit, wires: Sequence[int]) -> None:
        for each in circuit.operations:
            self._apply(each, tuple([wires[wire] for wire in each.wires]))

    def _apply(self, operation: Operation, on: Wires) -> None:
        if isinstance(operation, Call):
            self.run(operation.body, on)
        elif isinstance(operation, Gate) and operation.key == "h":
            self._apply_h(on[0])
        else:
            for wire in on[:-1] if isinstance(operation, Gate) and operation.key in FLIPS else on:
                self._after_h.pop(wire, None)
            self._apply_other(operation, on)

    def _apply_h(self, wire: int) -> None:
        restored = self._after_h.pop(wire, None)
        if wire not in self._unknown:
            self._after_h[wire] = self._state.values[wire]
        if restored is None:
            self._unknown.add(wire)
        else:
            self._unknown.discard(wire)
            self._state.values[wire] = restored

    def _apply_other(self, operation: Operation, on: Wires) -> None:
        if isinstance(operation, Reset | MeasuredFixUp):
            self._unknown.update(on)
            if isinstance(operation, Reset) or self._resets(operation):
                self._unknown.remove(on[0])
                self._state.values[on[0]] = FALSE
        elif isinstance(operation, ControlFlow):
            self._unknown.update(set(on) - {on[place] for place in self.zeros_kept_by(operation, on)})
        elif isinstance(operation, PauliRotation):
            self._unknown.update(wire for place, wire in enumerate(on) if operation.pauli.x >> place & 1)
        elif isinstance(operation, Measure) or (len(on) == 1 and on[0] in self._unknown):
            return
        elif not (isinstance(operation, Opaque) and not operation.is_gate and operation.source.name == "delay"):
            self._follow(operation, on)

    def _follow(self, operation: Operation, on: Wires) -> None:
        state = self._state
        self.of(on)
        try:
            self._runner.apply(operation, on)
        except UndecidedError:
            self._unknown.update(on[len(on) - len(operation.written) :] if isinstance(operation, Abstract) else on)
        self._unknown.update(state.open)
        state.open.clear()
        state.split.clear()

    def _resets(self, fix_up: MeasuredFixUp) -> bool:
        """Whether its body takes the measured qubit from 1 to 0."""
        state = BooleanState(self.functions, [FALSE, *(self.functions.variable() for _ in fix_up.wires[1:])])
        runner = Runner(state, self._gate_set)
        try:
            runner.run(Circuit([Gate("x", (0,)), *fix_up.body.operations]), range(len(fix_up.wires)))
            return state.value(0) == FALSE
        except UndecidedError:
            return False

    def zeros_kept_by(self, operation: ControlFlow, on: Wires) -> frozenset[int]:
        """The places of the qubits that are 0 before it and after each run of a body."""
        zeros = frozenset(place for place in range(operation.width) if self.is_zero(on[place]))
        if any(map(_may_jump, operation.bodies)):
            return frozenset()
        while zeros:
            kept = zeros
            for body in operation.bodies:
                inner = PossibleValues(self.functions, len(on), zeros, self._gate_set)
                inner.run(body, range(len(on)))
                kept = frozenset(filter(inner.is_zero, kept))
            if kept == zeros:
                break
            zeros = kept
        return zeros


def _may_jump(body: Circuit) -> bool:
    """A body that is left half way may not have restored its qubits."""
    return any(
        any(map(_may_jump, each.bodies))
        if isinstance(each, ControlFlow)
        else isinstance(each, Opaque) and each.source.name in ("break_loop", "continue_loop")
        for each in body.operations
    )
