"""CX gates for a matrix over GF(2) on a directed coupling map, with no H gate to turn one round."""

from collections import deque
from itertools import pairwise

from ..ir.circuit import Gate
from ..ir.coupling import Edges, is_allowed


def _paths_from(source: int, width: int, edges: Edges) -> dict[int, list[int]]:
    paths, queue = {source: [source]}, deque([source])
    while queue:
        here = queue.popleft()
        for there in range(width):
            if there not in paths and is_allowed((here, there), edges):
                paths[there] = [*paths[here], there]
                queue.append(there)
    return paths


def _along(path: list[int]) -> list[Gate]:
    """A CX from the first wire to the last, with those between restored."""
    ladder = list(pairwise(path))
    return [Gate("cx", pair) for pair in (*ladder, *ladder[-2::-1], *ladder[1:], *ladder[-2:0:-1])]


def eliminated(rows: list[int], edges: Edges) -> list[Gate] | None:
    """Gauss-Jordan elimination. None if an output holds an input from which no directed path leads to it."""
    rows, width = list(rows), len(rows)
    paths = [_paths_from(wire, width, edges) for wire in range(width)]
    if any(row >> source & 1 and wire not in paths[source] for wire, row in enumerate(rows) for source in range(width)):
        return None
    undoing: list[Gate] = []

    def add(control: int, target: int) -> None:
        rows[target] ^= rows[control]
        undoing.extend(_along(paths[control][target]))

    for column in range(width):
        if not rows[column] >> column & 1:
            # The wires that all reach each other hold an invertible block, so one of them has a pivot.
            add(next(w for w in range(column, width) if rows[w] >> column & 1 and column in paths[w]), column)
        for wire in range(width):
            if wire != column and rows[wire] >> column & 1:
                add(column, wire)
    return undoing[::-1]
