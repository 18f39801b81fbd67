"""Pairs the black boxes of two circuits, and puts unitary gates in their place.

A pair of boxes gets fresh qubits, which both sides share. A measurement becomes a CX onto one, and any other box swaps
its qubits with them. If the unitaries are then equal, each box gets the same state on both sides and what it gives back
is used in the same way, so the circuits are equal whatever the boxes do. The fresh qubit of a reset is
clean.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, count, islice, permutations, product
from typing import NamedTuple

from ..algebra.linalg import Placed
from .black_boxes import BlackBox, BoxKind, ClassicalWire, Event, boxes_in
from .controls import controlled_x, swap
from .measurements import MeasuredSide, aligning_swaps, split_final_measurements
from .sides import Side
from .zeros import zeros_before_bodies

_MAX_ALIGNMENTS = 24

Pairing = list[tuple[BlackBox, BlackBox]]


class BodyPair(NamedTuple):
    a: Side
    b: Side
    turns: float
    clean: frozenset[int]


@dataclass(frozen=True)
class Alignment:
    """The sides are equal if ``a`` is ``b``, but for phases on the measured wires, and each pair of bodies is equal."""

    a: list[Placed]
    b: list[Placed]
    measured: frozenset[int]
    bodies: list[BodyPair]
    clean: frozenset[int]


@dataclass(frozen=True)
class _Match:
    """A box of each side, with their qubits and bodies in pairs."""

    first: BlackBox
    second: BlackBox
    qubits: list[tuple[int, int]]
    bodies: list[BodyPair]
    ancillas: tuple[frozenset[int], frozenset[int]] = (frozenset(), frozenset())
    """The qubits that only the first box has, or only the second, and that its bodies take to be 0."""


def _by_signature(events: list[Event]) -> dict[Hashable, list[BlackBox]]:
    """Boxes that could stand for each other: they are alike, and follow as many writes to each of their wires."""
    groups: dict[Hashable, list[BlackBox]] = defaultdict(list)
    writes = Counter[ClassicalWire]()
    for box in boxes_in(events):
        groups[box.label, box.writes, frozenset((wire, writes[wire]) for wire in box.reads | box.writes)].append(box)
        writes.update(box.writes)
    return groups


def _pairings(a: list[Event], b: list[Event], is_routed: bool) -> Iterator[Pairing]:
    """The likeliest first. Routing hides which qubit a wire carries, so then others follow."""
    ours, theirs = _by_signature(a), _by_signature(b)
    if {key: len(boxes) for key, boxes in ours.items()} != {key: len(boxes) for key, boxes in theirs.items()}:
        return

    def in_order(boxes: list[BlackBox]) -> list[BlackBox]:
        """Control flow keeps its order along the wires of its condition, though it may lose idle qubits."""
        return (
            boxes if boxes[0].bodies and len(boxes[0].reads) > 1 else sorted(boxes, key=lambda box: sorted(box.qubits))
        )

    limit = _MAX_ALIGNMENTS if is_routed else 1
    firsts = [box for key in ours for box in in_order(ours[key])]
    orders = [islice(permutations(in_order(theirs[key])), limit) for key in ours]
    for chosen in islice(product(*orders), limit):
        yield list(zip(firsts, [box for order in chosen for box in order], strict=True))


def _qubit_matchings(
    first: BlackBox, second: BlackBox, wires: list[int], is_routed: bool, zeros: Mapping[BlackBox, frozenset[int]]
) -> Iterator[_Match]:
    """The ways in which the qubits of two boxes could correspond. Equal bodies leave alone those that only one has."""

    def match(pairs: list[tuple[int, int]]) -> _Match:
        names = {theirs: ours for ours, theirs in pairs}
        unnamed, unused = sorted(set(wires) - names.keys()), sorted(set(wires) - set(names.values()))
        names |= dict(zip(unnamed, unused, strict=True))
        moved = second.renamed(names)
        our_zeros, their_zeros = zeros.get(first, frozenset()), zeros.get(second, frozenset())
        our_ancillas = their_zeros.intersection(first.qubits).difference(moved.qubits)
        their_ancillas = frozenset(q for q in second.qubits if q in our_zeros and names[q] not in first.qubits)
        clean = our_ancillas | {names[qubit] for qubit in their_ancillas}
        if first.turns == 1:  # a later turn finds the shared qubits changed
            clean |= {ours for ours, theirs in pairs if ours in our_zeros or theirs in their_zeros}
        bodies = [
            BodyPair(Side(x, wires), Side(y, wires), first.turns, clean)
            for x, y in zip(first.bodies, moved.bodies, strict=True)
        ]
        return _Match(first, second, pairs, bodies, (our_ancillas, their_ancillas))

    if not first.bodies and len(first.qubits) == len(second.qubits):
        yield _Match(first, second, list(zip(first.qubits, second.qubits, strict=True)), [])
        return
    shared = [(qubit, qubit) for qubit in first.qubits if qubit in second.qubits]
    yield match(shared)
    size = min(len(first.qubits), len(second.qubits))
    choices = ((x, y) for x in combinations(first.qubits, size) for y in permutations(second.qubits, size))
    for ours, theirs in islice(choices, _MAX_ALIGNMENTS if is_routed and first.bodies else 0):
        if (pairs := list(zip(ours, theirs, strict=True))) != shared:
            yield match(pairs)


def _alignment(
    a: MeasuredSide, b: MeasuredSide, swaps: list[Placed], matches: Sequence[_Match], clean: frozenset[int]
) -> Alignment:
    fresh, zeros = count(len(a.side.outputs)), set(clean)
    ours: dict[BlackBox, list[Placed]] = {}
    theirs: dict[BlackBox, list[Placed]] = {}
    for match in matches:
        gate = controlled_x if match.first.kind is BoxKind.MEASUREMENT else swap
        places = list(zip(match.qubits, fresh, strict=False))
        ours[match.first] = [gate(pair[0], place) for pair, place in places]
        theirs[match.second] = [gate(pair[1], place) for pair, place in places]
        if match.first.kind is BoxKind.RESET:
            zeros.update(place for _, place in places)
        for stand_in, ancillas in zip((ours[match.first], theirs[match.second]), match.ancillas, strict=True):
            for ancilla, witness in zip(sorted(ancillas), fresh, strict=False):
                stand_in.append(controlled_x(ancilla, witness))  # the other side leaves the witness 0
                zeros.add(witness)

    def gates(side: Side, stand_ins: dict[BlackBox, list[Placed]]) -> list[Placed]:
        return [
            gate for event in side.events for gate in (stand_ins[event] if isinstance(event, BlackBox) else (event,))
        ]

    bodies = [pair for match in matches for pair in match.bodies]
    return Alignment(gates(a.side, ours), gates(b.side, theirs) + swaps, frozenset(a.bits), bodies, frozenset(zeros))


def _measured_sides(a: Side, b: Side, is_whole: bool) -> Iterator[tuple[MeasuredSide, MeasuredSide]]:
    if is_whole:
        yield split_final_measurements(a), split_final_measurements(b)
    yield (
        MeasuredSide(a, {}),
        MeasuredSide(b, {}),
    )  # one side may borrow a qubit, or route through it, after it is measured


def alignments(
    a: Side, b: Side, clean: frozenset[int], is_routed: bool, is_whole: bool, are_near: Callable[[BodyPair], bool]
) -> Iterator[Alignment]:
    """Any one of them can show that the sides are equal. Only whole circuits have final measurements.

    ``are_near`` compares bodies, to filter the ways in which routing may have moved them.
    """
    wires = list(range(len(a.outputs)))
    zeros = zeros_before_bodies(a.events, clean) | zeros_before_bodies(b.events, clean)

    @cache
    def likely(first: BlackBox, second: BlackBox) -> list[_Match]:
        matches = list(_qubit_matchings(first, second, wires, is_routed, zeros))
        if len(matches) == 1:
            return matches
        return [match for match in matches if all(map(are_near, match.bodies))] or matches[:1]

    for first, second in _measured_sides(a, b, is_whole):
        swaps = aligning_swaps(first, second)
        pairings = list(_pairings(first.side.events, second.side.events, is_routed))
        if swaps is not None and pairings:
            choices = (choice for pairing in pairings for choice in product(*(likely(*pair) for pair in pairing)))
            for choice in islice(choices, _MAX_ALIGNMENTS):
                yield _alignment(first, second, swaps, choice, clean)
            return
