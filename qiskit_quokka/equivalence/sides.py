"""The two sides of a comparison on the same qubits, whatever their layouts."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from qiskit.circuit import QuantumCircuit

from ..errors import InvalidInputError
from ..frontend.given import GivenUnitary
from .black_boxes import BoxKind, Event, all_boxes, qubits_of, renamed
from .controls import swap
from .reading import Reading, read_events


@dataclass(frozen=True)
class Side:
    events: list[Event]
    outputs: list[int]
    """The wire on which each of the user's qubits ends. It starts on the wire with its own number."""


@dataclass(frozen=True)
class Sides:
    a: Side
    b: Side
    is_routed: bool
    """The layouts differ, so one operation may stand on different wires."""
    clean: frozenset[int] = frozenset()
    """The wires that start in 0."""
    records: frozenset[int] = frozenset()
    """The wires that hold the outcomes of b's own measurements. They start in 0, and may end in any state."""

    @cached_property
    def has_borrowed(self) -> bool:
        """Whether a gate with many controls was spelt out on a borrowed ancilla."""
        events = self.a.events + self.b.events
        bodies = [event for box in all_boxes(events) for body in box.bodies for event in body]
        return any(min(qubits_of(event), default=0) < 0 for event in events + bodies)

    @property
    def has_for_loops(self) -> bool:
        return any(box.kind is BoxKind.FOR_LOOP for box in all_boxes(self.a.events + self.b.events))

    def as_routed(self) -> "Sides":
        """Swaps may have moved an operation to other wires even where the layouts agree."""
        return replace(self, a=_without_swaps(self.a), b=_without_swaps(self.b), is_routed=True)


@dataclass(frozen=True)
class _Placement:
    """The physical qubits on which the user's qubits start and end. Ancillas follow the first ``used``."""

    starts: list[int]
    ends: list[int]
    used: int


def _placement(circuit: QuantumCircuit | None, width: int) -> _Placement:
    if circuit is None or circuit.layout is None:
        return _Placement(list(range(width)), list(range(width)), width)
    layout = circuit.layout
    starts, ends = list(range(width)), list(range(width))
    if layout.initial_layout is not None:
        placed = layout.initial_index_layout()
        starts[: len(placed)] = placed
    if layout.final_layout is not None:
        moved = layout.final_layout.get_virtual_bits()
        ends = [moved.get(qubit, place) for place, qubit in enumerate(circuit.qubits)]
    if sorted(starts) != list(range(width)) or sorted(ends) != list(range(width)):
        raise InvalidInputError(f"The layout of {circuit.name!r} does not fit its {width} qubits; transpile it again.")
    used = getattr(layout, "_input_qubit_count", None) or width
    return _Placement(starts, [ends[start] for start in starts], used)


def _has_lost_layout(circuit: QuantumCircuit | None, laid_out: QuantumCircuit | None) -> bool:
    """A pass manager keeps a circuit's name and qubits, but drops its layout."""
    if circuit is None or laid_out is None or circuit.layout is not None or laid_out.layout is None:
        return False
    inputs = laid_out.layout.input_qubit_mapping or {}
    could_be_source = circuit.qubits == sorted(inputs, key=lambda qubit: inputs[qubit])
    return circuit.name == laid_out.name and circuit.qubits == laid_out.qubits and not could_be_source


def _without_swaps(side: Side) -> Side:
    """Renames wires in place of each swap, which undoes routing. Bodies keep theirs."""
    wires, swapping = {wire: wire for wire in side.outputs}, swap(0, 1)[0]
    events: list[Event] = []
    for event in side.events:
        if (
            isinstance(event, tuple)
            and len(event[1]) == 2
            and min(event[1]) >= 0
            and np.array_equal(event[0], swapping)
        ):
            first, second = event[1]
            wires[first], wires[second] = wires[second], wires[first]
        else:
            events.append(renamed(event, wires))
    return Side(events, [wires[wire] for wire in side.outputs])


def _side(target: GivenUnitary, placement: _Placement, width: int, used: int, reading: Reading) -> Side:
    wires = [int(wire) for wire in np.argsort(placement.starts)]
    circuit = target.circuit
    events: list[Event] = [*target.gates] if circuit is None else read_events(circuit, wires, used, reading)
    return Side(events, [*(wires[end] for end in placement.ends), *range(target.width, width)])


def _touched(target: GivenUnitary) -> set[int]:
    if (circuit := target.circuit) is None:
        return set(range(target.width))
    return {circuit.find_bit(qubit).index for qubit in {qubit for each in circuit.data for qubit in each.qubits}}


def read_sides(a: GivenUnitary, b: GivenUnitary, reading: Reading, clean: tuple[int, ...] = ()) -> Sides:
    """A layout means what it does to Operator.from_circuit. A device's other qubits must be left as they were.

    The further qubits of b are clean. As a leaves them alone, they must end in 0 too.
    """
    first = _placement(b.circuit if _has_lost_layout(a.circuit, b.circuit) else a.circuit, a.width)
    second = _placement(a.circuit if _has_lost_layout(b.circuit, a.circuit) else b.circuit, b.width)
    used, width = max(first.used, second.used), max(a.width, b.width)
    if first.used > b.width:
        raise InvalidInputError(
            f"One side has {first.used} qubits and the other {second.used}; give both the same width, or put the one "
            "with ancillas second."
        )
    if clean and max(clean) >= width:
        raise InvalidInputError(f"clean names qubit {max(clean)}, but there are {width}; count them from 0.")
    zeros = frozenset([*clean, *range(a.width, second.used)])
    reading = replace(reading, has_ancillas=bool(zeros) and not zeros <= _touched(a))
    sides = Sides(
        _side(a, first, width, used, reading), _side(b, second, width, used, reading), is_routed=False, clean=zeros
    )
    return sides if (first.starts, first.ends) == (second.starts, second.ends) else sides.as_routed()
