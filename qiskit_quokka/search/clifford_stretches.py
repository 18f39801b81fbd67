"""Picks a few layers of a circuit that is too deep for one formula, for SAT to fit into fewer."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from ..ir.circuit import Gate, advance, depth_of

_FIRST_LENGTH = 4


class Stretch(NamedTuple):
    before: list[Gate]
    inside: list[Gate]
    after: list[Gate]
    spans: list[range]
    """The layers that each wire may use in place of ``inside``, if the whole is to be shallower."""


def _starts(gates: Sequence[Gate]) -> list[int]:
    times: dict[int, int] = {}
    return [advance(times, [gate])[gate.wires[0]] - 1 for gate in gates]


class Stretches:
    """Picks them at random. They grow while they are shown to be least, and shrink when the solver cannot tell."""

    def __init__(self, width: int) -> None:
        self._width = width
        self._random = Random(0)
        self._length = _FIRST_LENGTH
        self._gain = 1

    def pick(self, gates: Sequence[Gate]) -> Stretch:
        depth = depth_of(gates)
        self._length = min(self._length, depth)
        self._gain = min(self._gain, max(1, self._length // 2))
        first = self._random.randint(0, depth - self._length)
        last = first + self._length
        timed = list(zip(gates, _starts(gates), strict=True))
        before = [gate for gate, start in timed if start < first]
        inside = [gate for gate, start in timed if first <= start < last]
        after = [gate for gate, start in timed if start >= last]
        arrivals, tails = advance({}, before), advance({}, reversed(after))
        # A wire with slack gets one layer of it on each side. More would make the formula slow.
        spans = [
            range(max(arrivals.get(wire, 0), first - 1), min(depth - tails.get(wire, 0), last + 1) - self._gain)
            for wire in range(self._width)
        ]
        return Stretch(before, inside, after, spans)

    def record(self, is_shortened: bool, is_refuted: bool) -> None:
        """What became of the last one."""
        if is_shortened:
            self._gain *= 2
        elif self._gain > 1:
            self._gain //= 2
        else:
            self._length = self._length + 1 if is_refuted else max(_FIRST_LENGTH, self._length - 1)
