"""Pairs the boxes of two circuits, and puts unitary gates in their place.

A pair of boxes gets fresh qubits, which both sides share. A measurement becomes a CX onto one, and any other box swaps
its qubits with them. If the unitaries are then equal, each box gets the same state on both sides and what it gives back
is used in the same way, so the circuits are equal whatever the boxes do.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import count, islice, permutations, product

from ..model.flattening import Placed
from .boxes import Box, Event, Role, Wire, boxes_in
from .controls import flip, swap
from .measurements import Ending, closing_swaps, split_ending
from .sides import Side

_MOST_PAIRINGS = 24

Pairing = list[tuple[Box, Box]]


@dataclass(frozen=True)
class Question:
    """Is ``a`` equal to ``b``, but for phases on the measured wires? And the same for each pair of bodies."""

    a: list[Placed]
    b: list[Placed]
    measured: frozenset[int]
    bodies: list[tuple[Side, Side]]


def _by_signature(events: list[Event]) -> dict[Hashable, list[Box]]:
    """Boxes that could stand for each other: they are alike, and follow as many writes to each of their wires."""
    groups: dict[Hashable, list[Box]] = defaultdict(list)
    writes = Counter[Wire]()
    for box in boxes_in(events):
        groups[box.label, box.writes, frozenset((wire, writes[wire]) for wire in box.reads | box.writes)].append(box)
        writes.update(box.writes)
    return groups


def _pairings(a: list[Event], b: list[Event], is_routed: bool) -> Iterator[Pairing]:
    """The likeliest first. Routing hides which qubit a wire carries, so then others follow."""
    ours, theirs = _by_signature(a), _by_signature(b)
    if {key: len(boxes) for key, boxes in ours.items()} != {key: len(boxes) for key, boxes in theirs.items()}:
        return

    def in_order(boxes: list[Box]) -> list[Box]:
        """Control flow keeps its order along the wires of its condition, though it may lose idle qubits."""
        return (
            boxes if boxes[0].bodies and len(boxes[0].reads) > 1 else sorted(boxes, key=lambda box: sorted(box.qubits))
        )

    most = _MOST_PAIRINGS if is_routed else 1
    firsts = [box for key in ours for box in in_order(ours[key])]
    orders = [islice(permutations(in_order(theirs[key])), most) for key in ours]
    for chosen in islice(product(*orders), most):
        yield list(zip(firsts, [box for order in chosen for box in order], strict=True))


def _question(a: Ending, b: Ending, swaps: list[Placed], pairing: Pairing, by_position: bool) -> Question:
    wires = list(range(len(a.side.outputs)))
    fresh = count(len(wires))
    ours: dict[Box, list[Placed]] = {}
    theirs: dict[Box, list[Placed]] = {}
    bodies = []
    for first, second in pairing:
        pairs, moved = list(zip(first.qubits, second.qubits, strict=False)), second
        if first.bodies and by_position and len(first.qubits) == len(second.qubits):
            moved = second.renamed({other: qubit for qubit, other in pairs})
        elif first.bodies or len(first.qubits) != len(second.qubits):
            # Equal bodies leave alone each qubit that only one of them has.
            pairs = [(qubit, qubit) for qubit in first.qubits if qubit in second.qubits]
        gate = flip if first.role is Role.MEASUREMENT else swap
        places = list(islice(fresh, len(pairs)))
        ours[first] = [gate(pair[0], place) for pair, place in zip(pairs, places, strict=True)]
        theirs[second] = [gate(pair[1], place) for pair, place in zip(pairs, places, strict=True)]
        bodies += [(Side(x, wires), Side(y, wires)) for x, y in zip(first.bodies, moved.bodies, strict=True)]

    def gates(side: Side, stand_ins: dict[Box, list[Placed]]) -> list[Placed]:
        return [gate for event in side.events for gate in (stand_ins[event] if isinstance(event, Box) else (event,))]

    return Question(gates(a.side, ours), gates(b.side, theirs) + swaps, frozenset(a.bits), bodies)


def _endings(a: Side, b: Side, is_whole: bool) -> Iterator[tuple[Ending, Ending]]:
    if is_whole:
        yield split_ending(a), split_ending(b)
    yield Ending(a, {}), Ending(b, {})  # one side may borrow a qubit, or route through it, after it is measured


def questions(a: Side, b: Side, is_routed: bool, is_whole: bool) -> Iterator[Question]:
    """Yes to any one of them shows that the sides are equal. Only whole circuits have final measurements."""
    for first, second in _endings(a, b, is_whole):
        swaps = closing_swaps(first, second)
        pairings = list(_pairings(first.side.events, second.side.events, is_routed))
        if swaps is None or not pairings:
            continue
        for pairing in pairings:
            yield _question(first, second, swaps, pairing, by_position=False)
            if is_routed and any(ours.bodies and ours.qubits != theirs.qubits for ours, theirs in pairing):
                yield _question(first, second, swaps, pairing, by_position=True)
        return
