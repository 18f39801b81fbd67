"""The layers in which each wire of a block may have gates."""

from collections.abc import Iterable
from typing import NamedTuple

from .circuit import Gate


class Window(NamedTuple):
    starts: tuple[int, ...]
    """By wire, the first layer that is free."""
    ends: tuple[int, ...]
    """By wire, the first layer after that which is not."""

    @property
    def depth(self) -> int:
        return max(self.ends)

    @property
    def cells(self) -> int:
        return sum(self.ends) - sum(self.starts)

    def is_free(self, wire: int, layer: int) -> bool:
        return self.starts[wire] <= layer < self.ends[wire]

    def holds(self, gates: Iterable[Gate]) -> bool:
        times = list(self.starts)
        for gate in gates:
            end = 1 + max(times[wire] for wire in gate.wires)
            if any(end > self.ends[wire] for wire in gate.wires):
                return False
            for wire in gate.wires:
                times[wire] = end
        return True
