"""Measurements that end a circuit, and the phases that no measurement sees."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ..algebra.linalg import Placed
from ..ir.gates import standard_gates
from .black_boxes import BlackBox, BoxKind, ClassicalWire, Event, qubits_of
from .controls import controlled_x, swap
from .sides import Side

_S, _H = (np.array(standard_gates()[name].to_matrix()) for name in ("s", "h"))


@dataclass(frozen=True)
class MeasuredSide:
    """A side without its final measurements."""

    side: Side
    bits: dict[int, frozenset[ClassicalWire]]
    """For each measured wire, the bits that keep its outcome. None do if all were overwritten."""


def is_measurement(event: Event) -> bool:
    return isinstance(event, BlackBox) and event.kind is BoxKind.MEASUREMENT


def split_final_measurements(side: Side) -> MeasuredSide:
    """A measurement is final if only final measurements follow it on its qubit and on its bit."""
    events: list[Event] = []
    bits: dict[int, frozenset[ClassicalWire]] = {}
    busy_qubits, busy_bits, written = set[int](), set[ClassicalWire](), set[ClassicalWire]()
    for event in reversed(side.events):
        if isinstance(event, BlackBox):
            if is_measurement(event) and event.qubits[0] not in busy_qubits and not event.writes & busy_bits:
                bits[event.qubits[0]] = bits.get(event.qubits[0], frozenset()) | (event.writes - written)
                written |= event.writes
                continue
            busy_bits |= event.reads | event.writes
        busy_qubits.update(qubits_of(event))
        events.append(event)
    return MeasuredSide(Side(events[::-1], side.outputs), bits)


def aligning_swaps(a: MeasuredSide, b: MeasuredSide) -> list[Placed] | None:
    """Swaps after b that bring its wires to a's. None if the two do not write the same bits.

    A measured wire is known by its bits. Any other is known by the qubit that it carries, or else takes a place that a
    measured one has left.
    """
    same_qubit = dict(zip(b.side.outputs, a.side.outputs, strict=True))
    free: dict[frozenset[ClassicalWire], list[int]] = defaultdict(list)
    for wire, bits in sorted(a.bits.items()):
        free[bits].append(wire)
    goal: dict[int, int] = {}
    for wire in sorted(b.bits, key=lambda wire: a.bits.get(same_qubit[wire]) != b.bits[wire]):
        choices = free[b.bits[wire]]
        if not choices:
            return None
        goal[wire] = same_qubit[wire] if same_qubit[wire] in choices else choices[0]
        choices.remove(goal[wire])
    if len(goal) != len(a.bits):
        return None
    taken_by = {place: wire for wire, place in goal.items()}
    for wire in same_qubit.keys() - goal.keys():
        goal[wire] = same_qubit[wire]
        while goal[wire] in taken_by:
            goal[wire] = same_qubit[taken_by[goal[wire]]]
    swaps = []
    for wire in sorted(goal):
        while (place := goal[wire]) != wire:
            swaps.append(swap(wire, place))
            goal[wire], goal[place] = goal[place], place
    return swaps


def without_diagonals_before_measurements(side: Side) -> Side:
    """Drops each diagonal gate that is measured at once on all of its qubits, as Qiskit's levels 2 and 3 do."""
    events: list[Event] = []
    measured_next = set[int]()
    for event in reversed(side.events):
        qubits = qubits_of(event)
        is_unseen = (
            not isinstance(event, BlackBox)
            and measured_next.issuperset(qubits)
            and np.count_nonzero(event[0]) == np.count_nonzero(event[0].diagonal())
        )
        if not is_unseen:
            events.append(event)
        if is_measurement(event):
            measured_next.update(qubits)
        else:
            measured_next.difference_update(qubits)
    return Side(events[::-1], side.outputs)


def full_probe(gates: list[Placed], measured: frozenset[int]) -> list[Placed]:
    """A G that commutes with the gates' product W just if W is a diagonal on the measured wires alone.

    It copies each measured wire onto a fresh one, and swaps each other with one. Then |tr(W G W† G†)| / 2ⁿ is the
    weight of W among those diagonals.
    """
    wires = sorted({wire for _, qubits in gates for wire in qubits})
    return [
        controlled_x(wire, fresh) if wire in measured else swap(wire, fresh)
        for fresh, wire in enumerate(wires, max(wires, default=0) + 1)
    ]


def narrow_probe(gates: list[Placed], measured: frozenset[int]) -> list[Placed]:
    """A G on no further wires that commutes with every such W, and with few others."""
    wires = sorted({wire for _, qubits in gates for wire in qubits})
    return [(matrix, (wire,)) for wire in wires for matrix in ((_S,) if wire in measured else (_S, _H))]
