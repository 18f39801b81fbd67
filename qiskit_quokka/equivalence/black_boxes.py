"""Operations that have no matrix, and the classical wires that they read and write."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any, TypeAlias

from qiskit.circuit import ClassicalRegister, Clbit
from qiskit.circuit.classical import expr

from ..algebra.linalg import Placed

ClassicalWire: TypeAlias = int | str
"""A classical bit by its place, or a variable by its name."""

JUMPS: ClassicalWire = "break or continue"
"""A wire that every jump writes and every classical operation reads, so that none passes a jump."""

_EXPRESSION_FIELDS = ("op", "left", "right", "operand", "target", "index", "value", "name")


class BoxKind(Enum):
    MEASUREMENT = auto()
    RESET = auto()
    CONDITIONAL = auto()
    """An ``if`` with no ``else``."""
    FOR_LOOP = auto()
    OTHER = auto()


@dataclass(frozen=True, eq=False)
class BlackBox:
    """Two boxes with one ``label`` do the same to their qubits, if their bodies are equal."""

    label: Hashable
    qubits: tuple[int, ...]
    kind: BoxKind = BoxKind.OTHER
    reads: frozenset[ClassicalWire] = frozenset()
    writes: frozenset[ClassicalWire] = frozenset()
    bodies: tuple[list["Event"], ...] = ()
    refusal: str = ""
    """For a gate that is too wide to open: the error where the other side does not hold it too."""
    turns: float = 1
    """The most times that its bodies run. It is infinite for a ``while`` loop."""
    tested: frozenset[ClassicalWire] = frozenset()
    """What its own condition reads."""
    test: Mapping[ClassicalWire, bool] | None = None
    """For an ``if`` whose condition is that some bits have certain values, those values."""

    def renamed(self, names: Mapping[int, int]) -> "BlackBox":
        bodies = tuple([renamed(event, names) for event in body] for body in self.bodies)
        return replace(self, qubits=tuple(names.get(qubit, qubit) for qubit in self.qubits), bodies=bodies)


Event: TypeAlias = Placed | BlackBox


def qubits_of(event: Event) -> tuple[int, ...]:
    return event.qubits if isinstance(event, BlackBox) else event[1]


def renamed(event: Event, names: Mapping[int, int]) -> Event:
    """A qubit that has no new name keeps its own."""
    if isinstance(event, BlackBox):
        return event.renamed(names)
    return event[0], tuple([names.get(qubit, qubit) for qubit in event[1]])


def boxes_in(events: list[Event]) -> list[BlackBox]:
    return [event for event in events if isinstance(event, BlackBox)]


def all_boxes(events: list[Event]) -> Iterator[BlackBox]:
    for box in boxes_in(events):
        yield box
        for body in box.bodies:
            yield from all_boxes(body)


def described(value: Any, bits: Mapping[Clbit, int], wires: set[ClassicalWire]) -> Hashable:
    """A condition or an expression in terms that two circuits share. What it mentions is added to ``wires``."""
    if isinstance(value, Clbit | ClassicalRegister):
        places = tuple(bits[bit] for bit in ([value] if isinstance(value, Clbit) else value))
        wires.update(places)
        return places
    if isinstance(value, expr.Var):
        if not value.standalone:
            return described(value.var, bits, wires)
        wires.add(value.name)
        return value.name, repr(value.type)
    if isinstance(value, expr.Expr):
        parts = [getattr(value, name) for name in _EXPRESSION_FIELDS if hasattr(value, name)]
        return type(value).__name__, repr(value.type), described(parts or repr(value), bits, wires)
    if isinstance(value, tuple | list):
        return tuple(described(part, bits, wires) for part in value)
    return value if isinstance(value, int | float | range) else repr(value)


def required_values(condition: Any, bits: Mapping[Clbit, int]) -> dict[ClassicalWire, bool] | None:
    """The values of the bits for which a condition holds. None unless it compares a bit or a register with a number."""
    match condition:
        case (Clbit() as bit, value):
            return {bits[bit]: bool(value)}
        case (ClassicalRegister() as register, value) if not value >> len(register):
            return {bits[bit]: bool(value >> place & 1) for place, bit in enumerate(register)}
        case expr.Var(var=Clbit() as bit):
            return {bits[bit]: True}
        case expr.Unary(op=expr.Unary.Op.LOGIC_NOT, operand=expr.Var(var=Clbit() as bit)):
            return {bits[bit]: False}
        case expr.Binary(op=expr.Binary.Op.EQUAL, left=expr.Var(var=tested), right=expr.Value(value=value)):
            return required_values((tested, value), bits)
    return None
