"""The AND of many qubits, on as few as one clean qubit (Khattar and Gidney, arXiv:2407.17966).

Once some controls have their AND on a qubit, they matter only where that qubit is 1, and there they are all 1. So they
are conditionally clean, and can hold the ANDs of the other controls. Each batch doubles the qubits that the next has.
"""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from ..ir.circuit import Wires
from ..ir.operations import And
from .gates import Operations, x


class Conjunction(NamedTuple):
    compute: Operations
    """It must be undone by its inverse."""
    factors: Wires
    """Their product is that of the controls."""
    used: Wires
    """The clean qubits that it takes."""


class _Builder:
    def __init__(self, clean: Sequence[int]) -> None:
        self.operations: Operations = []
        self.used: list[int] = []
        self._clean = set(clean)

    def add(self, early: int, late: int, target: int) -> int:
        is_clean = target in self._clean
        if is_clean:
            self._clean.remove(target)
            self.used.append(target)
        else:
            self.operations.append(x(target))
        self.operations.append(And((late, early, target), is_clean))
        return target

    def tree(self, controls: Sequence[int], pool: Sequence[int], factors: int) -> tuple[list[int], list[int]]:
        """Gives so many factors, and the qubits that went into them."""
        queue, targets, consumed = deque(controls), iter(pool), []
        while len(queue) > factors:
            early, late = queue.popleft(), queue.popleft()
            consumed += [early, late]
            queue.append(self.add(early, late, next(targets)))
        return list(queue), consumed


def can_conjoin(controls: int, clean: int, factors: int) -> bool:
    return clean >= min(controls - factors, 3 - factors)


def conjunction(controls: Sequence[int], clean: Sequence[int], factors: int) -> Conjunction:
    """Down to one factor or two, with one ``And`` for each factor fewer. See ``can_conjoin``."""
    builder, rest, pool = _Builder(clean), list(controls), list(clean)
    waiting: list[tuple[int, int | None]] = []  # each batch's AND, and the qubit for its product with the later ones
    wanted = factors
    while len(pool) < len(rest) - wanted:
        reserved = pool.pop() if wanted == 1 else None
        batch, rest = rest[: len(pool) + 1], rest[len(pool) + 1 :]
        (product,), pool = builder.tree(batch, pool, 1)
        waiting.append((product, reserved))
        wanted = 1
    found, _ = builder.tree(rest, pool, wanted)
    for product, reserved in reversed(waiting):
        found = [product, *found] if reserved is None else [builder.add(product, found[0], reserved)]
    return Conjunction(builder.operations, tuple(found), tuple(builder.used))
