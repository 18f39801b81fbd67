"""Makes a word over a gate set as shallow as the effort allows, and never deeper or costlier than it was."""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ..construction.translation import from_core, to_core
from ..ir.circuit import Circuit
from ..ir.core import CORE, holds_core
from ..ir.coupling import Edges
from ..kernels.packed import Cost, PackedCircuit
from ..limits import Deadline
from ..passes.restarts import restart
from ..passes.restructuring import Strategy, restructure
from ..passes.slices import Slice, cut, join
from ..passes.solver_blocks import ANY_SLACK, BlockLimits, solve_blocks
from ..passes.sweeps import Swept, Tally, fit_parities
from ..passes.wide_regions import rebuild_regions
from ..passes.windows import fit_windows
from ..search.depth import Searcher
from ..workers import ALONE, Workers
from .efforts import Effort, Polish

_MOST_THREADS = 4  # for slices: each thread takes a solver and parity tables of its own
_WORTHWHILE_GAIN = 0.01
_CATCHING_UP = 0.1  # fitting its parities seldom gains a candidate more than this on another


class Shortened(NamedTuple):
    word: Circuit
    before: Cost
    after: Cost
    tally: Tally


def _is_worse(found: Cost, given: Cost) -> bool:
    return (
        found.depth > given.depth
        or found.t_count > given.t_count
        or found.other_costly > given.other_costly
        or found.fences > given.fences
    )


def _cost(word: PackedCircuit) -> tuple[float, int]:
    measures = word.measures
    return measures.depth * math.sqrt(1 + measures.t_count + measures.other_costly), measures.size


def _best(words: Sequence[PackedCircuit], given: Cost) -> PackedCircuit:
    return min(words, key=lambda word: (_is_worse(word.measures, given), _cost(word)))


def _candidate(
    strategy: Strategy, core: PackedCircuit, edges: Edges, searcher: Searcher, effort: Effort, deadline: Deadline
) -> PackedCircuit | None:
    """The strategy's result, over the searcher's gate set."""
    word = restructure(core, edges, strategy, deadline)
    return None if word is None else _translated(word, edges, searcher, effort, deadline)


def _translated(
    word: PackedCircuit, edges: Edges, searcher: Searcher, effort: Effort, deadline: Deadline
) -> PackedCircuit:
    """From core gates to the searcher's gate set."""
    if searcher.gate_set == CORE:
        return word
    if effort.rounds and not holds_core(searcher.gate_set):
        word = fit_parities(Slice.whole(word), edges, deadline).word
    word = PackedCircuit.of(from_core(word.unpacked(), edges, searcher), searcher.gate_set)
    # Translation leaves runs on one wire that the gate set can spell in fewer gates.
    runs = replace(
        effort.blocks, depths=(effort.blocks.depths[0], 0, 0), questions=len(word.rows), slack=ANY_SLACK, least_mixing=0
    )
    return solve_blocks(Slice.whole(word), edges, searcher, runs, deadline).word


def _round(
    part: Slice, edges: Edges, searcher: Searcher, limits: BlockLimits, deadline: Deadline, workers: Workers
) -> Swept:
    if not holds_core(searcher.gate_set):
        return solve_blocks(part, edges, searcher, replace(limits, least_mixing=0), deadline, workers)
    solved = solve_blocks(part, edges, searcher, limits, deadline, workers)
    fitted = fit_parities(replace(part, word=solved.word), edges, deadline)
    return Swept(fitted.word, solved.tally + fitted.tally)


def _sweep_slices(
    job: Callable[[Slice], Swept], parts: list[Slice], searcher: Searcher, deadline: Deadline, workers: Workers
) -> Swept:
    with workers.or_threads(min(searcher.threads or os.cpu_count() or 1, _MOST_THREADS)) as parallel:
        swept = parallel.map(job, parts, deadline)
    return Swept(join([each.word for each in swept]), sum((each.tally for each in swept), Tally()))


def _polish(word: PackedCircuit, edges: Edges, effort: Effort, polish: Polish, deadline: Deadline) -> Swept:
    strategies = effort.strategies if word.legend.gate_set == CORE else ()
    tries, tally = min(polish.tries, polish.gates // max(1, len(word.rows))), Tally()
    for turn in range(polish.turns):
        fitted = fit_windows(word, edges, polish.conflicts, turn, deadline)
        # The solver is free to leave needless gates on wires with slack.
        word = min(fit_parities(Slice.whole(fitted.word), edges, deadline).word, word, key=_cost)
        word = restart(word, edges, strategies, tries, turn, deadline)
        tally += fitted.tally
    return Swept(word, tally)


def shorten(
    word: Circuit, edges: Edges, searcher: Searcher, effort: Effort, deadline: Deadline, workers: Workers = ALONE
) -> Shortened:
    """The word is over the searcher's gate set. At the deadline, the best so far is returned."""
    given = PackedCircuit.of(word, searcher.gate_set)
    core = given if searcher.gate_set == CORE else PackedCircuit.of(to_core(word, edges, searcher), CORE)
    job = partial(_candidate, core=core, edges=edges, searcher=searcher, effort=effort, deadline=deadline)
    candidates = [given, *filter(None, workers.map(job, effort.strategies, deadline, "strategy"))]
    best, tally = _best(candidates, given.measures), Tally()

    # A candidate that is deeper than the input may yet overtake it.
    finalists = [best, *sorted((each for each in candidates if each is not best), key=_cost)][: effort.finalists]
    for finalist in finalists:
        is_in_reach = _cost(finalist)[0] <= (1 + _CATCHING_UP) * _cost(finalists[0])[0]
        if is_in_reach and holds_core(searcher.gate_set) and not deadline.passed:
            swept = _sweep_slices(
                partial(fit_parities, edges=edges, deadline=deadline), cut(finalist), searcher, deadline, workers
            )
            best, tally = _best([swept.word, best], given.measures), tally + swept.tally

    if effort.region_work and not deadline.passed:
        rebuilt = rebuild_regions(best if searcher.gate_set == CORE else core, edges, effort.region_work, deadline)
        tally += rebuilt.tally
        if rebuilt.tally.improved:
            best = _best([_translated(rebuilt.word, edges, searcher, effort, deadline), best], given.measures)

    for number in range(1, effort.rounds + 1):
        if deadline.passed:
            break
        depth, parts = best.measures.depth, cut(best)
        workers.tell(f"round {number} of at most {effort.rounds}, at depth {depth}")
        limits = replace(effort.blocks, questions=math.ceil(effort.blocks.questions / len(parts)))
        # A job must not wait for other jobs, so only a lone slice, which stays here, shares out its questions.
        inner = workers if len(parts) == 1 else ALONE
        one_round = partial(_round, edges=edges, searcher=searcher, limits=limits, deadline=deadline, workers=inner)
        swept = _sweep_slices(one_round, parts, searcher, deadline, workers)
        tally += swept.tally
        # Two slices can spend the same slack.
        if swept.word.measures.depth <= depth:
            best = swept.word
        if best.measures.depth >= (1 - _WORTHWHILE_GAIN) * depth:
            break

    if effort.polish and holds_core(searcher.gate_set) and not deadline.passed:
        workers.tell(f"restarts and windows, at depth {best.measures.depth}")
        polished = _polish(best, edges, effort, effort.polish, deadline)
        best, tally = _best([polished.word, best], given.measures), tally + polished.tally
    return Shortened(best.unpacked(), before=given.measures, after=best.measures, tally=tally)
