"""The CX and phases on three wires that fit best between the times at which the wires arrive and are needed."""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import pairwise, product

from ...encoding.gate_set import Step
from ...options import Edges
from . import parity_tables as tables
from .nodes import EIGHTHS, GATES_FOR
from .parity_tables import Pattern, Rows

Phases = tuple[int, ...]
"""The k for each parity from 1 to 7."""
Times = tuple[int, ...]

IDENTITY: Rows = (1, 2, 4)
_USEFUL_LAYERS = (0, 1, 6, 24)  # by the number of free wires
_HORIZON = 10


@cache
def _identities() -> list[Phases]:
    """All 32 ways to make nothing out of even phases: Z(a⊕b) = Z(a)·Z(b), and CCZ² = I."""
    basis = [
        [4 * (p == parity or (p.bit_count() == 1 and p & parity > 0)) for p in range(1, 8)] for parity in (3, 5, 6, 7)
    ]
    basis.append([6 if p.bit_count() == 2 else 2 for p in range(1, 8)])
    return [
        tuple(sum(row[i] for row, used in zip(basis, choice, strict=True) if used) % 8 for i in range(7))
        for choice in product((0, 1), repeat=5)
    ]


@lru_cache(maxsize=1 << 16)
def _spellings(phases: Phases, rows: Rows) -> list[Phases]:
    """The equal sets of phases with the fewest gates. Only a parity that a wire starts or ends with may need two."""
    plain = {*rows, *IDENTITY}
    costs = {}
    for identity in _identities():
        spelling = tuple((a + b) % 8 for a, b in zip(phases, identity, strict=True))
        sizes = [(len(GATES_FOR[k]), parity in plain) for parity, k in enumerate(spelling, 1) if k]
        if all(size == 1 or is_plain for size, is_plain in sizes):
            costs[spelling] = sum(size * (2 if is_plain else 5) for size, is_plain in sizes)
    return [spelling for spelling in costs if costs[spelling] == min(costs.values())][:2]


@lru_cache(maxsize=1 << 17)
def _pattern(starts: Times, ends: Times) -> Pattern:
    pattern: list[int] = []
    times = sorted({*starts, *ends})
    for now, then in pairwise(times):
        free = sum(1 << wire for wire in range(3) if starts[wire] <= now < ends[wire])
        pattern += [free] * min(then - now, _USEFUL_LAYERS[free.bit_count()])
    return tuple(pattern)


def _earliest_ends(state: int, starts: Times, tails: Times, edges: Edges) -> Times | None:
    """Lowers the end of the most critical wire for as long as the block still fits."""

    def fits(ends: Sequence[int]) -> bool:
        return tables.fewest_cx(_pattern(starts, tuple(ends)), edges)[state] < tables.NEVER

    least = max(start + tail for start, tail in zip(starts, tails, strict=True))
    total = next((t for t in range(least, least + 2 * _HORIZON + 24) if fits([t - tail for tail in tails])), None)
    if total is None:
        return None
    ends, movable = [total - tail for tail in tails], [0, 1, 2]
    while movable:
        for wire in movable[:]:
            ends[wire] -= 1
            if ends[wire] < starts[wire] or not fits(ends):
                ends[wire] += 1
                movable.remove(wire)
    return tuple(ends)


def _spell(rows: Rows, state: int, gates: dict[int, str], pattern: Pattern, edges: Edges) -> list[Step]:
    steps: list[Step] = []
    for layer, free in enumerate(pattern):
        later = tables.fewest_cx(pattern[layer + 1 :], edges)
        options = [(move, int(tables.successors(free, move)[state])) for move in tables.moves(free, edges)]
        move, state = min(options, key=lambda option: later[option[1]] + (option[0] is not None))
        steps += [(gates.pop(rows[wire]), (wire,)) for wire in tables.resting(free, move) if rows[wire] in gates]
        steps += [("cx", move)] if move else []
        rows = tables.rows_after(rows, move)
    return steps


@lru_cache(maxsize=1 << 17)
def _fit(phases: Phases, rows: Rows, arrivals: Times, tails: Times, edges: Edges) -> tuple[Step, ...] | None:
    best: tuple[list[int], tuple[Step, ...]] | None = None
    for spelling in _spellings(phases, rows):
        gates = {parity: GATES_FOR[k][-1] for parity, k in enumerate(spelling, 1) if k}
        doubles = [(parity, GATES_FOR[k][0]) for parity, k in enumerate(spelling, 1) if len(GATES_FOR[k]) == 2]
        for prefers_front in [True, False] if doubles else [True]:
            front, back = list[Step](), list[Step]()
            starts, later = list(arrivals), list(tails)
            for parity, gate in doubles:
                in_front = parity in rows and (prefers_front or parity not in IDENTITY)
                wire = (rows if in_front else IDENTITY).index(parity)
                (front if in_front else back).append((gate, (wire,)))
                (starts if in_front else later)[wire] += 1
            state = tables.state_of(rows, sum(1 << parity - 1 for parity in gates))
            if ends := _earliest_ends(state, tuple(starts), tuple(later), edges):
                totals = sorted([end + tail for end, tail in zip(ends, later, strict=True)], reverse=True)
                if best is None or totals < best[0]:
                    middle = _spell(rows, state, dict(gates), _pattern(tuple(starts), ends), edges)
                    best = (totals, (*front, *middle, *back))
    return best[1] if best else None


def _relative(times: Sequence[int]) -> Times:
    """Only differences count, and only up to a point. A missing third wire is never in the way."""
    origin = max(times) - _HORIZON
    return (*[time - origin if time > origin else 0 for time in times], 0, 0)[:3]


def _padded(edges: Edges, width: int) -> Edges:
    return frozenset([(0, 1), (1, 0)]) if edges is None and width == 2 else edges


def fit(
    phases: Phases, rows: Rows, arrivals: Sequence[int], tails: Sequence[int], edges: Edges
) -> Sequence[Step] | None:
    """On two or three wires. ``rows`` are the parities at the start, and a tail is the depth that follows on a wire."""
    return _fit(phases, rows, _relative(arrivals), _relative(tails), _padded(edges, len(arrivals)))


@cache
def can_form(width: int, edges: Edges) -> bool:
    """Whether the edges can bring the parity of all the wires onto one of them."""
    phases = tuple(int(parity == 2**width - 1) for parity in range(1, 8))
    return fit(phases, IDENTITY, [0] * width, [0] * width, edges) is not None


@lru_cache(maxsize=1 << 16)
def describe(steps: tuple[Step, ...]) -> tuple[Phases, Rows]:
    phases, rows = [0] * 8, list(IDENTITY)
    for key, wires in reversed(steps):
        if key == "cx":
            rows[wires[1]] ^= rows[wires[0]]
        else:
            phases[rows[wires[0]]] += EIGHTHS[key]
    return tuple(k % 8 for k in phases[1:]), tuple(rows)
