"""Finds the loops that were written out: stretches of parts that repeat back to back."""

from collections.abc import Sequence

from .call_graph import CallGraph, Part

_CANDIDATES = 8
"""A period is found if it holds some part no more often than this."""
_ROUNDS = 4
"""Each finds the loops around those of the round before."""


def with_loops(parts: Sequence[Part], graph: CallGraph) -> Sequence[Part]:
    for _ in range(_ROUNDS):
        shorter = _rolled_up(parts, graph) if len(parts) > 1 else parts
        if len(shorter) == len(parts):
            break
        parts = shorter
    return parts


def _rolled_up(parts: Sequence[Part], graph: CallGraph) -> list[Part]:
    numbers: dict[Part, int] = {}
    symbols = [numbers.setdefault(part, len(numbers)) for part in parts]
    end = len(symbols)
    next_use, first_use = [end] * (end + 1), dict[int, int]()
    for place in reversed(range(end)):
        next_use[place], first_use[symbols[place]] = first_use.get(symbols[place], end), place

    breaks: dict[int, int] = {}  # by period, where it last ended, so that no stretch is compared twice

    def turns_from(start: int, period: int) -> int:
        place = max(start, breaks.get(period, 0))
        while place + period < end and symbols[place] == symbols[place + period]:
            place += 1
        breaks[period] = place
        return 1 + (place - start) // period

    result, start = [], 0
    while start < end:
        period, turns, other = 1, 1, start
        for _ in range(_CANDIDATES):
            other = next_use[other]
            if other + (candidate := other - start) > end:
                break
            if (found := turns_from(start, candidate)) > 1 and found * candidate > turns * period:
                period, turns = candidate, found
        if period > 1:
            result.append(graph.gathered(parts[start : start + period], turns))
        else:
            result.append(parts[start] if turns == 1 else parts[start]._replace(times=parts[start].times * turns))
        start += period * turns
    return result
