"""Clauses that choose gates for layers, whatever the gates do.

Many schedules make one operator, and a proof that there is none would have to refute each. So only the first in a fixed
order is allowed: that with the fewest gates, then with the least sum of the times at which its wires are busy, then the
first by the gates' numbers, layer by layer. Each rule forbids a pattern whose rewriting comes earlier in that order.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, count

from ..ir.circuit import Gate

TRUE = 1
FALSE = -TRUE


class Schedule:
    """Wire w may work in the layers ``spans[w]``. Layers are counted here from the first in which any wire may."""

    def __init__(self, gates: Sequence[Gate], spans: Sequence[range]) -> None:
        self.clauses: list[list[int]] = [[TRUE]]
        self._numbers = count(TRUE + 1)
        self.width = len(spans)
        self.layers: list[dict[Gate, int]] = []
        """The variable of each gate that the layer may hold."""
        self.tallies: list[int] = []
        """One of these holds for each gate that is chosen."""
        self._busy: list[dict[int, int]] = []
        used = [span for span in spans if span]
        for time in range(min((span.start for span in used), default=0), max((span.stop for span in used), default=0)):
            self._add_layer([gate for gate in gates if all(time in spans[wire] for wire in gate.wires)])
        self._forbid_late_gates()

    def new_variable(self) -> int:
        return next(self._numbers)

    def add(self, clause: Sequence[int]) -> None:
        """The clause may hold constants."""
        if TRUE not in clause:
            self.clauses.append([literal for literal in clause if literal != FALSE] or [FALSE])

    def any_of(self, literals: Sequence[int]) -> int:
        if len(literals) < 2:
            return literals[0] if literals else FALSE
        result = self.new_variable()
        self.clauses += [[-literal, result] for literal in literals]
        self.clauses.append([-result, *literals])
        return result

    def decode(self, model: set[int]) -> list[list[Gate]]:
        return [[gate for gate, variable in layer.items() if variable in model] for layer in self.layers]

    def forbid_sequences(self, sequences: Iterable[Sequence[Gate]]) -> None:
        """Each is on one set of wires, and equals a shorter sequence there, or one with earlier gates."""
        for sequence in sequences:
            for start in range(len(self.layers) - len(sequence) + 1):
                self.add([-self.layers[start + step].get(gate, FALSE) for step, gate in enumerate(sequence)])

    def order_commuting(self, pairs: Iterable[tuple[Gate, Gate]]) -> None:
        """The second of a pair, which is wider or has the earlier number, may not follow the first if they can swap."""
        for first, second in pairs:
            for time in range(len(self.layers) - 1):
                now, later = self.layers[time], self.layers[time + 1]
                if all(gate in now and gate in later for gate in (first, second)):
                    obstacles = [*self._busy_beside(second, first, time), *self._busy_beside(first, second, time + 1)]
                    self.add([-now[first], -later[second], *obstacles])

    def _busy_beside(self, gate: Gate, other: Gate, time: int) -> Iterator[int]:
        return (self._busy[time][wire] for wire in gate.wires if wire not in other.wires)

    def _add_layer(self, gates: Sequence[Gate]) -> None:
        layer = {gate: self.new_variable() for gate in gates}
        busy = {}
        for wire in range(self.width):
            uses = [variable for gate, variable in layer.items() if wire in gate.wires]
            self.clauses += [[-first, -second] for first, second in combinations(uses, 2)]
            busy[wire] = self.any_of(uses)
            if starts := [variable for gate, variable in layer.items() if wire == min(gate.wires)]:
                self.tallies.append(self.any_of(starts))
        self.layers.append(layer)
        self._busy.append(busy)

    def _forbid_late_gates(self) -> None:
        for earlier, busy, layer in zip(self.layers, self._busy, self.layers[1:], strict=False):
            for gate, variable in layer.items():
                if gate in earlier:
                    self.add([-variable, *(busy[wire] for wire in gate.wires)])
