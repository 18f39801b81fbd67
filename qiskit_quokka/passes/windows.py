"""Fits windows of four to eight wires to the times on both sides of them, by incremental SAT.

A window is a few layers of core gates around a step on the critical path. The solver is asked to free each of its
critical wires a layer sooner, one after another, while no other wire becomes critical.
"""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple

import numpy as np

from ..encoding.path_sums import PathSumFormula
from ..ir.circuit import Gate, Kind, relabelled
from ..ir.core import CORE
from ..ir.coupling import Edges, local_edges
from ..kernels.packed import ROW, PackedCircuit
from ..limits import Deadline
from ..solvers.incremental import IncrementalSolver
from .sweeps import Swept, Tally

_SHAPES = ((4, 5), (4, 7), (4, 9), (5, 6), (6, 5), (8, 4))  # wires and layers
_LEAST_WIDTH = 4
_CONFLICTS_PER_QUESTION = 1000
_CONFLICTS_PER_WINDOW = 500  # what finding and encoding one is charged


@dataclass(frozen=True)
class _Window:
    wires: list[int]
    before: list[int]
    """Numbers of steps, as are the next two."""
    inside: list[int]
    after: list[int]


class _Fitted(NamedTuple):
    steps: list[Gate] | None
    conflicts: int


def _grow(steps: Sequence[Gate], starts: Sequence[int], layers: range, wires: Sequence[int], width: int) -> _Window:
    """Takes in the wires that its CX gates lead to, up to the width. No path leaves the window and comes back."""
    window = _Window(list(wires), before=[], inside=[], after=[])
    entered: set[int] = set()
    closed: set[int] = set()
    for number, step in enumerate(steps):
        added = [wire for wire in step.wires if wire not in window.wires]
        is_core = step.kind is Kind.GATE and step.key in CORE.by_key
        fits = len(added) < len(step.wires) and len(window.wires) + len(added) <= width
        if starts[number] in layers and is_core and fits and closed.isdisjoint(step.wires):
            window.inside.append(number)
            window.wires.extend(added)
            entered.update(step.wires)
        elif entered.isdisjoint(step.wires) and closed.isdisjoint(step.wires):
            window.before.append(number)
        else:
            window.after.append(number)
            closed.update(step.wires)
    return window


def _pick(word: PackedCircuit, steps: Sequence[Gate], random: Random) -> _Window:
    starts = word.timing().starts
    paths = starts + word.reversed().timing().starts[::-1]
    seed = random.choice(np.flatnonzero(paths == paths.max()).tolist())
    width, length = random.choice(_SHAPES)
    times = starts.tolist()
    wires = _grow(steps, times, range(times[seed], times[seed] + length), steps[seed].wires[:width], width).wires
    first = times[seed] - random.randrange(length // 2)
    return _grow(steps, times, range(first, first + length), wires, len(wires))


def _ends(steps: Sequence[Gate], arrivals: Sequence[int]) -> list[int]:
    times = list(arrivals)
    for step in steps:
        end = 1 + max(times[wire] for wire in step.wires)
        for wire in step.wires:
            times[wire] = end
    return times


def _fit(steps: list[Gate], arrivals: list[int], limits: list[int], edges: Edges, deadline: Deadline) -> _Fitted:
    """A wire is critical if it ends at its limit."""
    ends = _ends(steps, arrivals)
    # A wire with much slack gets only a little of it, which keeps the formula small.
    first = min(max(arrivals[wire] for wire in step.wires) for step in steps) - 1
    last = max(ends[wire] for step in steps for wire in step.wires) + 1
    spans = [
        range(max(arrival, first), min(last, max(end, limit - 1)))
        for arrival, end, limit in zip(arrivals, ends, limits, strict=True)
    ]
    formula, best = PathSumFormula(steps, spans, edges), None
    with closing(IncrementalSolver(formula.clauses)) as solver:
        for wire, limit in enumerate(limits):
            if ends[wire] < limit or ends[wire] == arrivals[wire]:
                continue
            wanted = [max(end, other - 1) for end, other in zip(ends, limits, strict=True)]
            wanted[wire] = limit - 1
            if model := solver.satisfy(formula.done_by(wanted), _CONFLICTS_PER_QUESTION, deadline):
                best = formula.decode(model)
                ends = _ends(best, arrivals)
        return _Fitted(best, solver.conflicts)


def _refit(word: PackedCircuit, edges: Edges, random: Random, deadline: Deadline) -> tuple[PackedCircuit, int]:
    """Tries one window. Gives the word, which is the same object if nothing was gained, and the conflicts spent."""
    steps = word.unpacked().operations
    window = _pick(word, steps, random)
    if len(window.wires) < _LEAST_WIDTH or not window.inside:
        return word, 0
    before, after = (replace(word, rows=word.rows[numbers]) for numbers in (window.before, window.after))
    arrivals = before.timing().ends[window.wires].tolist()
    limits = (word.measures.depth - after.reversed().timing().ends[window.wires]).tolist()
    inside = [steps[number] for number in window.inside]
    local = [step._replace(wires=tuple(map(window.wires.index, step.wires))) for step in inside]
    fitted = _fit(local, arrivals, limits, local_edges(edges, window.wires), deadline)
    if fitted.steps is None:
        return word, fitted.conflicts
    rows = np.array([word.legend.row_of(step) for step in relabelled(fitted.steps, window.wires)], np.int32)
    return replace(word, rows=np.concatenate([before.rows, rows.reshape(-1, *ROW.shape), after.rows])), fitted.conflicts


def fit_windows(word: PackedCircuit, edges: Edges, conflicts: int, seed: int, deadline: Deadline) -> Swept:
    """No deeper, and with no more T gates. The word's gate set must hold the core gates."""
    random, tally = Random(seed), Tally()
    while conflicts > 0 and len(word.rows) and word.legend.wire_count >= _LEAST_WIDTH and not deadline.passed:
        # Core gates are symmetric matrices, so a word may be fitted backwards too.
        is_reversed = random.random() < 0.5
        given = word.reversed() if is_reversed else word
        found, spent = _refit(given, edges, random, deadline)
        word = found.reversed() if is_reversed else found
        conflicts -= spent + _CONFLICTS_PER_WINDOW
        tally += Tally(tried=1, improved=int(found is not given))
    return Swept(word, tally)
