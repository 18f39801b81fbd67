"""What is known of the value that each qubit holds, along any one path through a circuit.

A value is a sum modulo 2 of atoms. An atom is the constant 1, an unknown bit, or a function of earlier values, such as
their product. Equal functions of equal values are one atom, so a qubit that is computed and uncomputed is 0 again.
"""

from collections.abc import Hashable, Iterable
from itertools import count

from ..ir.circuit import Circuit, Gate, relabelled
from ..ir.gates import is_standard
from ..ir.operations import (
    Abstract,
    And,
    Barrier,
    Branch,
    Call,
    ControlFlow,
    Controlled,
    LabelledGate,
    MatrixGate,
    Measure,
    MeasuredFixUp,
    Opaque,
    Operation,
    PauliRotation,
    Reset,
    Select,
)

Value = frozenset[int]

ZERO: Value = frozenset()
ONE: Value = frozenset([0])

_MOST_ATOMS = 64  # a longer sum is taken as unknown, which keeps the time linear
_DIAGONAL = frozenset(("id", "z", "s", "sdg", "t", "tdg", "cz", "cs", "csdg", "ccz"))
_FLIPS = frozenset(("x", "y", "cx", "cy", "ccx", "rccx"))
_CONTROLS = {"cp": 2, "cu1": 2, "crz": 2, "crx": 1, "cry": 1, "cu": 1, "cu3": 1, "ch": 1, "csx": 1}
"""How many of a standard gate's first wires keep their values."""


def changes_no_value(circuit: Circuit) -> bool:
    return all(
        (isinstance(each, Gate) and each.key in _DIAGONAL) or (isinstance(each, PauliRotation) and not each.pauli.x)
        for each in circuit.operations
    )


def flipped_by(circuit: Circuit) -> list[int] | None:
    """The wires that it flips, if it changes values in no other way."""
    flips = [each.wires[0] for each in circuit.operations if isinstance(each, Gate) and each.key in ("x", "y")]
    return flips if len(flips) == len(circuit.operations) else None


class Values:
    def __init__(self, zeros: Iterable[int]) -> None:
        self._values: dict[int, Value] = dict.fromkeys(zeros, ZERO)
        self._atoms: dict[Hashable, Value] = {}
        self._numbers = count(1)
        self.zeros = set(self._values)

    def __getitem__(self, wire: int) -> Value:
        if wire not in self._values:
            self._values[wire] = frozenset([next(self._numbers)])
        return self._values[wire]

    def _set(self, wire: int, value: Value) -> None:
        if len(value) > _MOST_ATOMS:
            self._forget([wire])
            return
        self._values[wire] = value
        if value:
            self.zeros.discard(wire)
        else:
            self.zeros.add(wire)

    def _forget(self, wires: Iterable[int]) -> None:
        for wire in wires:
            self._values.pop(wire, None)
            self.zeros.discard(wire)

    def _atom(self, meaning: Hashable) -> Value:
        if meaning not in self._atoms:
            self._atoms[meaning] = frozenset([next(self._numbers)])
        return self._atoms[meaning]

    def product(self, controls: Iterable[int], state: int = -1) -> Value:
        """1 where the controls hold the bits of the state."""
        factors = {self[wire] if state >> place & 1 else self[wire] ^ ONE for place, wire in enumerate(controls)} - {
            ONE
        }
        if ZERO in factors or any(factor ^ ONE in factors for factor in factors):
            return ZERO
        return self._atom(frozenset(factors)) if len(factors) > 1 else next(iter(factors), ONE)

    def apply(self, operation: Operation) -> None:
        if isinstance(operation, Gate | LabelledGate):
            self._apply_gate(operation.key, operation.wires)
        elif isinstance(operation, And):
            self._apply_gate("ccx", operation.wires)
        elif isinstance(operation, Controlled | Select):
            cases = operation.cases if isinstance(operation, Select) else {operation.state: operation.base}
            for state, body in cases.items():
                self._apply_controlled(
                    body, self.product(operation.wires[: operation.controls], state), operation.written
                )
        elif isinstance(operation, Abstract):
            self._apply_abstract(operation)
        elif isinstance(operation, Call):
            for inner in relabelled(operation.body.operations, operation.wires):
                self.apply(inner)
        elif isinstance(operation, MeasuredFixUp):
            self._forget(operation.wires)
            self._set(operation.wires[0], ZERO)
        elif isinstance(operation, Reset):
            self._set(operation.wires[0], ZERO)
        elif isinstance(operation, ControlFlow):
            kept = self.zeros_after(operation)
            self._forget(operation.wires[: operation.width])
            for place in kept:
                self._set(operation.wires[place], ZERO)
        elif isinstance(operation, PauliRotation):
            self._forget(wire for qubit, wire in enumerate(operation.wires) if operation.pauli.x >> qubit & 1)
        elif isinstance(operation, MatrixGate) and is_standard(operation.source):
            self._forget(operation.wires[_CONTROLS.get(operation.source.name, 0) :])
        elif not isinstance(operation, Measure | Barrier) and not _is_delay(operation):
            self._forget(operation.wires)

    def _apply_gate(self, key: str, wires: tuple[int, ...]) -> None:
        if key in _FLIPS:
            self._set(wires[-1], self[wires[-1]] ^ self.product(wires[:-1]))
        elif key == "swap":
            for wire, value in zip(wires, [self[wire] for wire in reversed(wires)], strict=True):
                self._set(wire, value)
        elif key == "cswap":
            control, first, second = wires
            for inner in (("cx", (second, first)), ("ccx", (control, first, second)), ("cx", (second, first))):
                self._apply_gate(*inner)
        elif key not in _DIAGONAL:
            self._forget(wires[_CONTROLS.get(key, 0) :])

    def _apply_controlled(self, body: Circuit, condition: Value, targets: tuple[int, ...]) -> None:
        if (flips := flipped_by(body)) is not None:
            for place in flips:
                self._set(targets[place], self[targets[place]] ^ condition)
        elif condition != ZERO and not changes_no_value(body):
            self._forget(targets)

    def _apply_abstract(self, operation: Abstract) -> None:
        if operation.function is None:
            self._forget(operation.written)
            return
        (target,) = operation.written
        inputs = tuple(self[wire] for wire in operation.wires if wire != target)
        self._set(target, self[target] ^ self._atom((operation.function, inputs)))

    def zeros_within(self, operation: ControlFlow) -> frozenset[int]:
        """The places of its qubits that are 0 whenever a body starts."""
        zeros = frozenset(place for place in range(operation.width) if operation.wires[place] in self.zeros)
        while not isinstance(operation, Branch) and (kept := zeros & _zeros_after(operation.bodies[0], zeros)) != zeros:
            zeros = kept
        return zeros

    def zeros_after(self, operation: ControlFlow) -> frozenset[int]:
        """No body need run, so only zeros that each one keeps are known."""
        zeros = self.zeros_within(operation)
        if not isinstance(operation, Branch):
            return zeros
        return zeros.intersection(*(_zeros_after(body, zeros) for body in operation.bodies))


def _is_delay(operation: Operation) -> bool:
    return isinstance(operation, Opaque) and not operation.is_gate and operation.source.name == "delay"


def _zeros_after(body: Circuit, zeros: frozenset[int]) -> frozenset[int]:
    """A jump is opaque on all of the body's qubits, but a reset may follow it, so a body that holds one keeps none."""
    if not zeros or _jumps(body):
        return frozenset()
    values = Values(zeros)
    for operation in body.operations:
        values.apply(operation)
    return frozenset(values.zeros)


def _jumps(body: Circuit) -> bool:
    return any(
        any(map(_jumps, each.bodies))
        if isinstance(each, Branch)
        else isinstance(each, Opaque) and each.source.name.endswith("_loop")
        for each in body.operations
    )
