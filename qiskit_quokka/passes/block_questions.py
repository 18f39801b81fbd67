"""Puts a sweep's questions to the solver. Circuits have many blocks in common, so a process keeps the answers."""

from ..algebra.tolerances import EXACT_INFIDELITY
from ..ir.circuit import Circuit
from ..ir.window import Window
from ..kernels.sweeps import BlockKey, BlockQuestion
from ..limits import Deadline, Limit
from ..search.depth import Outcome, Searcher
from .settings import Settings

_REMEMBERED_ANSWERS = 100_000
# Only the bundled solver counts its work, so any other gets seconds in its place.
_SECONDS_PER_QUESTION, _SECONDS_PER_SWEEP = 2.0, 10.0

_remembered: dict[tuple[Searcher, int | None, float, BlockKey, Window], Outcome] = {}


def deadline_for_sweep(settings: Settings) -> Deadline:
    if settings.searcher.counts_work:
        return settings.deadline
    return settings.deadline.within(_SECONDS_PER_SWEEP / settings.slices)


def answer(
    question: BlockQuestion, searcher: Searcher, work: float, deadline: Deadline, max_depth: int | None = None
) -> Circuit | None:
    """A circuit in the question's window, or if that has no layers, one of least depth up to ``max_depth``."""
    key, matrix, edges, window = question
    asked = (searcher, max_depth, work, key, window)
    if known := _remembered.get(asked):
        return known.circuit
    if not searcher.counts_work:
        deadline = deadline.within(_SECONDS_PER_QUESTION)
    if window.depth:
        outcome = searcher.fit(matrix, edges, window, deadline, work)
    else:
        outcome = searcher.search(matrix, edges, EXACT_INFIDELITY, deadline, work, max_depth)
    if len(_remembered) > _REMEMBERED_ANSWERS:
        _remembered.clear()
    if outcome.limit not in (Limit.TIME, Limit.MEMORY):
        _remembered[asked] = outcome
    return outcome.circuit
