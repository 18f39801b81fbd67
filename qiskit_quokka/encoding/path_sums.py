"""Clauses for the circuits of core gates that have a given sum over paths, within given times on each wire.

A wire's value is a parity of variables: the inputs, and one more for each H. An event is a gate that needs a certain
value, on any wire and at any time. A phase gate leaves that value, and an H puts its own variable in its place.
Circuits with the same events and the same last values have the same sum over paths, so they are equal, phase included.
No H can happen twice, since the value that it takes can never be formed again.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations, count, permutations
from typing import NamedTuple

from ..ir.circuit import Gate
from ..ir.core import EIGHTHS, GATES_FOR
from ..ir.coupling import Edges, is_allowed

_TRUE = 1


class _Event(NamedTuple):
    key: str
    needs: int
    """A bit for each variable in the parity."""
    leaves: int


class _Choice(NamedTuple):
    variable: int
    gate: Gate
    event: int | None


def _trace(gates: Sequence[Gate], width: int) -> tuple[list[_Event], list[int]]:
    """The events, with equal phases merged, and the last values."""
    values = [1 << wire for wire in range(width)]
    events: list[_Event] = []
    angles: Counter[int] = Counter()
    for key, wires, _ in gates:
        if key == "cx":
            values[wires[1]] ^= values[wires[0]]
        elif key == "h":
            events.append(_Event(key, needs=values[wires[0]], leaves=1 << (width + len(events))))
            values[wires[0]] = events[-1].leaves
        else:
            angles[values[wires[0]]] += EIGHTHS[key]
    events += [_Event(key, value, value) for value, eighths in angles.items() for key in GATES_FOR[eighths % 8]]
    return events, values


class PathSumFormula:
    """Wire w may work in the layers ``spans[w]``. The gates are on the wires from 0 on."""

    def __init__(self, gates: Sequence[Gate], spans: Sequence[range], edges: Edges) -> None:
        self.clauses: list[list[int]] = [[_TRUE]]
        self._numbers = count(_TRUE + 1)
        self._choices: list[_Choice] = []
        self._busy: list[dict[int, int]] = [{} for _ in spans]
        self._events, last_values = _trace(gates, len(spans))
        self._size = len(spans) + sum(event.key == "h" for event in self._events)
        self._chances: list[list[int]] = [[] for _ in self._events]
        self._values = [self._signed([_TRUE] * self._size, 1 << wire) for wire in range(len(spans))]
        for layer in range(min(span.start for span in spans), max(span.stop for span in spans)):
            self._add_layer(layer, [wire for wire, span in enumerate(spans) if layer in span], edges)
        self.clauses += self._chances
        for literals, value in zip(self._values, last_values, strict=True):
            self.clauses += [[literal] for literal in self._signed(literals, value)]

    def done_by(self, ends: Sequence[int]) -> list[int]:
        """Assumptions that keep each wire idle from its end on."""
        return [-busy for end, row in zip(ends, self._busy, strict=True) for layer, busy in row.items() if layer >= end]

    def decode(self, model: set[int]) -> list[Gate]:
        gates, done = [], set()
        for variable, gate, event in self._choices:
            if variable in model and (event is None or event not in done):
                gates.append(gate)
                done.add(event)
        return gates

    @staticmethod
    def _signed(literals: Sequence[int], value: int) -> list[int]:
        return [literal if value >> place & 1 else -literal for place, literal in enumerate(literals)]

    def _choose(self, gate: Gate, event: int | None = None) -> int:
        self._choices.append(_Choice(next(self._numbers), gate, event))
        return self._choices[-1].variable

    def _add_layer(self, layer: int, wires: Sequence[int], edges: Edges) -> None:
        before = list(self._values)
        for wire in wires:
            self._values[wire] = [next(self._numbers) for _ in range(self._size)]
        gates = {pair: self._choose(Gate("cx", pair)) for pair in permutations(wires, 2) if is_allowed(pair, edges)}
        for (control, target), gate in gates.items():
            for a, b, total in zip(before[control], before[target], self._values[target], strict=True):
                self.clauses += (
                    [-gate, a, b, -total],
                    [-gate, a, -b, total],
                    [-gate, -a, b, total],
                    [-gate, -a, -b, -total],
                )
        for wire in wires:
            busy, changes, has_event = next(self._numbers), next(self._numbers), next(self._numbers)
            self._busy[wire][layer] = busy
            uses = [has_event, *(gate for pair, gate in gates.items() if wire in pair)]
            self.clauses += [[-use, busy] for use in uses]
            self.clauses += [[-first, -second] for first, second in combinations(uses, 2)]
            hadamards = self._add_events(wire, before[wire], has_event)
            self.clauses.append([-changes, *hadamards, *(gate for pair, gate in gates.items() if pair[1] == wire)])
            for old, new in zip(before[wire], self._values[wire], strict=True):
                self.clauses += ([changes, old, -new], [changes, -old, new])

    def _add_events(self, wire: int, before: Sequence[int], has_event: int) -> list[int]:
        """Gives the variables of the H gates."""
        hadamards = []
        rivals: dict[int, list[int]] = {}  # events that need different values exclude each other anyway
        for number, event in enumerate(self._events):
            gate = self._choose(Gate(event.key, (wire,)), number)
            self._chances[number].append(gate)
            implied = [has_event, *self._signed(before, event.needs), *rivals.setdefault(event.needs, [])]
            rivals[event.needs].append(-gate)
            if event.key == "h":
                implied += self._signed(self._values[wire], event.leaves)
                hadamards.append(gate)
            self.clauses += [[-gate, literal] for literal in implied]
        return hadamards
