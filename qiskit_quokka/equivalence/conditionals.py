"""OpenQASM 2 has an ``if`` for each gate, so one ``if`` may come back as many, or as none. This undoes that."""

from collections.abc import Callable, Hashable
from dataclasses import replace

from .black_boxes import BlackBox, BoxKind, Event, qubits_of
from .sides import Side


def _is_mergeable(event: Event) -> bool:
    return isinstance(event, BlackBox) and event.kind is BoxKind.CONDITIONAL and not event.writes


def _merged(first: BlackBox, second: BlackBox) -> BlackBox:
    qubits = tuple(dict.fromkeys(first.qubits + second.qubits))
    return replace(first, qubits=qubits, bodies=(first.bodies[0] + second.bodies[0], []))


def _are_alike(first: BlackBox, second: BlackBox) -> bool:
    return (first.label, first.reads) == (second.label, second.reads) and _is_mergeable(first) and _is_mergeable(second)


def _with_neighbours_merged(events: list[Event]) -> list[Event]:
    kept: list[Event] = []
    for event in events:
        if kept and isinstance(last := kept[-1], BlackBox) and isinstance(event, BlackBox) and _are_alike(last, event):
            kept[-1] = _merged(last, event)
        else:
            kept.append(event)
    return kept


def _with_distant_merged(events: list[Event]) -> list[Event]:
    """Where nothing between them touches the qubits of one of the two, or writes what they test."""
    kept: dict[int, Event] = {}
    last_with: dict[Hashable, tuple[int, BlackBox]] = {}
    last_on: dict[int, int] = {}
    for number, event in enumerate(events):
        place = number
        if isinstance(event, BlackBox) and _is_mergeable(event):
            start, earlier = last_with.get(event.label, (-1, event))
            can_go_back = all(last_on.get(qubit, -1) <= start for qubit in event.qubits)
            can_wait = all(last_on.get(qubit) == start for qubit in earlier.qubits)
            if start >= 0 and _are_alike(earlier, event) and (can_go_back or can_wait):
                event, place = _merged(earlier, event), start if can_go_back else number
                del kept[start]
            last_with[event.label] = place, event
        elif isinstance(event, BlackBox):
            last_with = {label: last for label, last in last_with.items() if not last[1].reads & event.writes}
        kept[place] = event
        for qubit in qubits_of(event):
            last_on[qubit] = max(place, last_on.get(qubit, -1))
    return [kept[place] for place in sorted(kept)]


def with_conditionals_merged(side: Side, is_idle: Callable[[list[Event]], bool], distant: bool) -> Side:
    """Those whose body does nothing are dropped."""
    events = _with_neighbours_merged(side.events)
    kept = [
        each for each in events if not (isinstance(each, BlackBox) and _is_mergeable(each) and is_idle(each.bodies[0]))
    ]
    return Side(_with_distant_merged(kept) if distant else kept, side.outputs)
