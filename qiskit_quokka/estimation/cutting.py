"""Cuts a call graph into blocks, which are compiled as they stand.

The compiler merges rotations and passes residuals on, and a border stops that. So small bodies are opened into their
callers, and a loop is cut into blocks of many turns.
"""

from typing import NamedTuple

from ..errors import OutOfBudgetError
from ..frontend.definitions import MAX_EXPANDED_GATES
from .call_graph import Body, CallGraph, Part

BLOCK_SIZE = 8192
"""Such a block takes a few seconds."""
_SIZE_PER_QUBIT = 256
"""A border costs about half a rotation on each qubit, so a wide block must be deep too."""
_AFFORDABLE = 1_000_000
"""The size of all distinct blocks, past which smaller ones are tried. It takes some minutes."""
_DIVISORS = (1, 8, 64, 512)


class Cut(NamedTuple):
    root: Body
    """It and its parts are blocks, or else hold only blocks and bodies like itself."""
    blocks: set[Body]

    @property
    def work(self) -> int:
        return sum(block.size for block in self.blocks)


def cut(root: Body, graph: CallGraph) -> Cut:
    """Blocks get smaller only where that halves the work, as where a few bodies are called in no regular order."""
    best = Cut(root, {root})
    for divisor in _DIVISORS:
        if best.work <= (2 * _largest(root) if divisor == 1 else _AFFORDABLE):
            break
        cutter = _Cutter(graph, divisor)
        found = Cut(cutter.cut(root), cutter.blocks)
        best = found if 2 * found.work < best.work else best
    if best.work > MAX_EXPANDED_GATES:
        raise OutOfBudgetError(
            f"The circuit has the work of about {best.work:.2g} gates that do not repeat, past the limit of "
            f"{MAX_EXPANDED_GATES}; estimate a typical part of it."
        )
    return best


def _largest(body: Body) -> int:
    return max(BLOCK_SIZE, _SIZE_PER_QUBIT * body.num_qubits)


class _Cutter:
    def __init__(self, graph: CallGraph, divisor: int) -> None:
        self._graph, self._divisor = graph, divisor
        self._done: dict[Body, Body] = {}
        self.blocks: set[Body] = set()

    def cut(self, body: Body) -> Body:
        if body not in self._done:
            parts = [self._case(case) for case in body.parts] if body.is_branch else self._sequence(body)
            self._done[body] = self._graph.body(
                body.name, body.num_qubits, parts, body.num_clbits, is_branch=body.is_branch
            )
        return self._done[body]

    def _case(self, case: Part) -> Part:
        return case._replace(body=self.cut(case.body)) if self._is_large(case.body) else self._block([case])

    def _limit(self, body: Body) -> int:
        return _largest(body) // self._divisor

    def _is_large(self, body: Body) -> bool:
        return bool(body.parts) and body.size > self._limit(body)

    def _block(self, parts: list[Part], times: int = 1) -> Part:
        block = self._graph.gathered(parts, times)
        self.blocks.add(block.body)
        return block

    def _sequence(self, body: Body) -> list[Part]:
        result: list[Part] = []
        waiting: list[Part] = []
        size = 0

        def close_block() -> None:
            nonlocal size
            if waiting:
                result.append(self._block(waiting))
            waiting.clear()
            size = 0

        for given in body.parts:
            part = given.unwrapped(self._limit(given.body))
            limit, left = self._limit(part.body), part.times
            if self._is_large(part.body):
                close_block()
                result.append(part._replace(body=self.cut(part.body)))
                continue
            if part.size > limit:
                # A power of two, since most exact bodies that come back to the identity do so after one.
                turns = 1 << max(1, limit // part.body.size).bit_length() - 1
                close_block()
                result.append(self._block([part._replace(times=turns)], part.times // turns))
                left %= turns
            elif size >= self._limit(body) and part.body.size > self._limit(body) // _SIZE_PER_QUBIT:
                close_block()  # never between plain gates, whose blocks would all differ
            if left:
                waiting.append(part._replace(times=left))
                size += left * part.body.size
        close_block()
        return result
