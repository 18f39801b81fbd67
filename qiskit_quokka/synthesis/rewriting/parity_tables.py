"""For three wires with only CX and phases: the fewest CX that finish a block, given when each wire is free.

A state is the parity that each wire holds, over the wires' final values, and the set of parities that still need their
phase. There are 168 × 128, so one table covers all blocks for a pattern of free wires, and is made from the table of
that pattern's tail. A free wire always takes its phase at once, so a layer is one CX or none.
"""

from functools import cache, lru_cache
from itertools import combinations, permutations

import numpy as np
from numpy.typing import NDArray

from ...options import Edges

Rows = tuple[int, ...]
Pattern = tuple[int, ...]
"""For each layer, the mask of the wires that are free."""
Move = tuple[int, int] | None

NEVER = 100
_KEPT_TABLES = 12_000  # of 21 kB each
_ALL_ROWS = [rows for rows in permutations(range(1, 8), 3) if rows[0] ^ rows[1] != rows[2]]
_NUMBER: dict[Rows, int] = {rows: number for number, rows in enumerate(_ALL_ROWS)}


def state_of(rows: Rows, waiting: int) -> int:
    """Bit p - 1 of ``waiting`` is for the parity p."""
    return _NUMBER[rows] << 7 | waiting


def rows_after(rows: Rows, move: Move) -> Rows:
    return rows if move is None else tuple(row ^ rows[move[0]] * (wire == move[1]) for wire, row in enumerate(rows))


@cache
def resting(free: int, move: Move) -> list[int]:
    return [wire for wire in range(3) if free >> wire & 1 and wire not in (move or ())]


@cache
def moves(free: int, edges: Edges) -> list[Move]:
    return [None, *(pair for pair in permutations(resting(free, None), 2) if edges is None or pair in edges)]


@cache
def _rows_after(move: Move) -> NDArray[np.intp]:
    return np.array([_NUMBER[rows_after(rows, move)] for rows in _ALL_ROWS], dtype=np.intp)


@cache
def successors(free: int, move: Move) -> NDArray[np.intp]:
    served = np.array([sum(1 << rows[wire] - 1 for wire in resting(free, move)) for rows in _ALL_ROWS])
    return np.asarray(_rows_after(move)[:, None] << 7 | np.arange(128) & ~served[:, None], dtype=np.intp).ravel()


@lru_cache(maxsize=_KEPT_TABLES)
def _shared(table: bytes) -> bytes:
    """Most patterns have the same table as some other, and then share it and all that is made from it."""
    return table


@lru_cache(maxsize=_KEPT_TABLES)
def _with_layer(free: int, edges: Edges, after: bytes) -> bytes:
    later = np.frombuffer(after, dtype=np.uint8)
    table, with_cx = later.take(successors(free, None)), (later + np.uint8(1)).reshape(-1, 128)
    # Moving whole rows is ten times as fast as a look-up by state, so the two CX on a pair share one of those.
    for pair in combinations(resting(free, None), 2):
        options = [with_cx.take(_rows_after(move), axis=0) for move in (pair, pair[::-1]) if move in moves(free, edges)]
        if options:
            best = np.minimum(options[0], options[-1]).ravel()
            others = free & ~(1 << pair[0] | 1 << pair[1])
            np.minimum(table, best.take(successors(others, None)) if others else best, out=table)
    return _shared(table.tobytes())


@lru_cache(maxsize=_KEPT_TABLES)
def fewest_cx(pattern: Pattern, edges: Edges) -> bytes:
    """By state. NEVER where the pattern is too short."""
    if pattern:
        return _with_layer(pattern[0], edges, fewest_cx(pattern[1:], edges))
    return bytes(0 if state == state_of((1, 2, 4), 0) else NEVER for state in range(len(_ALL_ROWS) << 7))
