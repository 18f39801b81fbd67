"""Qubits that are plainly 0: they started so or were reset, and nothing has touched them since."""

from collections import Counter
from collections.abc import Iterator
from itertools import count

from .black_boxes import BlackBox, BoxKind, Event, boxes_in, qubits_of
from .controls import swap
from .sides import Side


def _is_reset(event: Event) -> bool:
    return isinstance(event, BlackBox) and event.kind is BoxKind.RESET


def _with_zeros(events: list[Event], clean: frozenset[int]) -> Iterator[tuple[Event, frozenset[int]]]:
    """Each event, and the qubits that are 0 just before it."""
    zeros = clean
    for event in events:
        yield event, zeros
        if _is_reset(event):
            zeros = zeros.union(qubits_of(event))
        elif not zeros.isdisjoint(qubits_of(event)):
            zeros = zeros.difference(qubits_of(event))


def zeros_before_bodies(events: list[Event], clean: frozenset[int]) -> dict[BlackBox, frozenset[int]]:
    return {event: zeros for event, zeros in _with_zeros(events, clean) if isinstance(event, BlackBox) and event.bodies}


def without_idle_resets(side: Side, clean: frozenset[int]) -> Side:
    steps = _with_zeros(side.events, clean)
    kept = [event for event, zeros in steps if not (_is_reset(event) and zeros.issuperset(qubits_of(event)))]
    return Side(kept, side.outputs)


def with_surplus_resets_as_swaps(a: Side, b: Side) -> tuple[Side, Side, frozenset[int]]:
    """The first resets of a qubit beyond the other side's number become swaps with new clean qubits, which it gives.

    The other side leaves those qubits 0, so the two can only be equal if these resets change nothing.
    """
    ours, theirs = (Counter(box.qubits for box in boxes_in(side.events) if _is_reset(box)) for side in (a, b))
    width = len(a.outputs)
    added = range(width, width + (ours - theirs).total() + (theirs - ours).total())
    fresh = count(width)

    def replaced(side: Side, surplus: Counter[tuple[int, ...]]) -> Side:
        events = list(side.events)
        for place, event in enumerate(events):
            if _is_reset(event) and surplus[qubits_of(event)]:
                surplus[qubits_of(event)] -= 1
                events[place] = swap(qubits_of(event)[0], next(fresh))
        return Side(events, [*side.outputs, *added])

    return replaced(a, ours - theirs), replaced(b, theirs - ours), frozenset(added)
