"""Defers the measurements that only the second circuit makes, so that its feed-forward becomes gates.

Each outcome is copied onto a *record*: a fresh wire that starts in 0, controls the gates that depend on it, and may end
in any state.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ..algebra.linalg import Placed
from ..ir.circuit import Wires
from ..ir.gates import standard_gates
from ..limits import Deadline
from .black_boxes import BlackBox, BoxKind, ClassicalWire, Event, all_boxes, qubits_of
from .cancellation import cancelled
from .controls import controlled, controlled_x
from .decomposition import rotations_of
from .fusion import fused
from .measurements import is_measurement, split_final_measurements
from .miter import inverse
from .rotation import Rotation
from .sides import Side, Sides

_H, _SDG = (np.array(standard_gates()[name].to_matrix()) for name in ("h", "sdg"))
_ONTO_Z = {"X": (_H,), "Y": (_SDG, _H), "Z": ()}


class _NotDeferrableError(Exception):
    """An outcome is used by something other than an ``if`` that holds gates."""


def _as_clifford(gates: list[Placed], width: int) -> list[Rotation] | None:
    rotations = []
    for matrix, qubits in gates:
        if (local := rotations_of(matrix)) is None:
            return None
        rotations += [rotation.on(qubits) for rotation in local]
    product = cancelled(rotations, width, 0.0, Deadline.after(None), is_cyclic=False)
    return None if product.rotations or product.budget.spent else product.clifford_rotations()


def _controlled_rotation(rotation: Rotation, control: int, wires: list[int]) -> list[Placed]:
    """For a quarter turn or a half turn."""
    axis = rotation.axis
    first, *others = (wires[place] for place in axis.support)
    onto_first: list[Placed] = [(gate, (wires[at],)) for at in axis.support for gate in _ONTO_Z[axis.letter(at)]]
    onto_first += [controlled_x(other, first) for other in others]
    phase = np.diag([1, 1, 1, 1j ** round(rotation.eighths / 2)])
    return [*onto_first, (phase, (control, first)), *inverse(onto_first)]


def _where_set(gates: list[Placed], records: Wires) -> list[Placed]:
    """The gates, up to a phase, where all these records are 1. Under one record, a Clifford takes only Clifford+T."""
    wires = sorted({wire for _, qubits in gates for wire in qubits})
    local = [(matrix, tuple(map(wires.index, qubits))) for matrix, qubits in gates if qubits]
    if len(records) == 1 and (rotations := _as_clifford(local, len(wires))) is not None:
        return [gate for rotation in rotations for gate in _controlled_rotation(rotation, records[0], wires)]
    blocks = [(matrix, tuple(wires[place] for place in places)) for matrix, places in fused(local, len(wires))]
    return controlled(blocks, records, 2 ** len(records) - 1, min(0, *wires) - 1) if blocks else []


@dataclass
class _Deferral:
    own_bits: frozenset[ClassicalWire]
    """Those that the first circuit lacks."""
    owns_all_resets: bool
    next_wire: int
    records: dict[ClassicalWire, int] = field(default_factory=dict)
    """The one that holds each bit's latest outcome."""

    def _recorded(self, qubit: int) -> Placed:
        self.next_wire += 1
        return controlled_x(qubit, self.next_wire - 1)

    def _conditional(self, box: BlackBox) -> list[Placed]:
        taken, otherwise = ([event for event in body if not isinstance(event, BlackBox)] for body in box.bodies)
        holds_only_gates = len(taken) + len(otherwise) == sum(map(len, box.bodies))
        if box.test is None or not holds_only_gates or not box.test.keys() <= self.records.keys():
            raise _NotDeferrableError
        tested = {self.records[bit]: value for bit, value in box.test.items()}
        flips = [controlled_x(record) for record, value in tested.items() if not value]
        return [*otherwise, *flips, *_where_set(inverse(otherwise) + taken, tuple(tested)), *flips]

    def _with_bodies_deferred(self, box: BlackBox) -> BlackBox:
        """For control flow that both circuits have. No outcome may pass into a body or out of it."""
        bodies = []
        for body in box.bodies:
            outside, self.records = self.records, {}
            bodies.append(list(self.events(body)))
            self.records = {bit: record for bit, record in outside.items() if bit not in box.writes}
        return replace(box, bodies=tuple(bodies), reads=box.reads - self.own_bits, writes=box.writes - self.own_bits)

    def events(self, events: list[Event]) -> Iterator[Event]:
        measured = set[int]()  # qubits that no gate but a correction has touched since
        for event in events:
            qubits = qubits_of(event)
            if not isinstance(event, BlackBox):
                measured.difference_update(qubits)
                yield event
            elif is_measurement(event) and event.writes <= self.own_bits:
                yield self._recorded(qubits[0])
                self.records.update(dict.fromkeys(event.writes, self.next_wire - 1))
                measured.add(qubits[0])
            elif event.kind is BoxKind.RESET and (self.owns_all_resets or qubits[0] in measured):
                yield self._recorded(qubits[0])
                yield controlled_x(self.next_wire - 1, qubits[0])
                measured.discard(qubits[0])
            elif self.own_bits.isdisjoint(event.reads | event.writes):
                measured.difference_update(qubits)
                yield event
            elif event.test is not None and not self.own_bits.isdisjoint(event.tested):
                yield from self._conditional(event)
            elif event.bodies and self.own_bits.isdisjoint(event.tested):
                measured.difference_update(qubits)
                yield self._with_bodies_deferred(event)
            else:
                raise _NotDeferrableError


def _is_readout(side: Side, own_bits: frozenset[ClassicalWire], clean: frozenset[int]) -> bool:
    """Whether the bits only take final measurements, and not just of ancillas. Those are the user's."""
    final = split_final_measurements(side)
    if any(box.writes & own_bits for box in all_boxes(final.side.events)):
        return False
    read_out = {qubit for qubit, wire in enumerate(side.outputs) if final.bits.get(wire, frozenset()) & own_bits}
    return not read_out <= clean or len(read_out) == len(side.outputs)


def with_feed_forward_deferred(sides: Sides, shared_bits: int) -> Sides:
    """The sides as they are, unless the second measures into bits past the first ``shared_bits``."""
    written = (bit for box in all_boxes(sides.b.events) if is_measurement(box) for bit in box.writes)
    own_bits = frozenset[ClassicalWire](bit for bit in written if isinstance(bit, int) and bit >= shared_bits)
    if not own_bits or _is_readout(sides.b, own_bits, sides.clean):
        return sides
    width = len(sides.b.outputs)
    deferral = _Deferral(own_bits, all(box.kind is not BoxKind.RESET for box in all_boxes(sides.a.events)), width)
    with suppress(_NotDeferrableError):
        events = list(deferral.events(sides.b.events))
        records = range(width, deferral.next_wire)
        a, b = Side(sides.a.events, [*sides.a.outputs, *records]), Side(events, [*sides.b.outputs, *records])
        return replace(sides, a=a, b=b, records=frozenset(records))
    return sides
