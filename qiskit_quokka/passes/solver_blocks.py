"""Sweeps that replace blocks by the solver's words of least depth.

A first sweep lists its questions, the distinct matrices among the blocks. The solver answers them, and a second sweep
puts the answers to use. Matrices that differ by a renaming, transposition or conjugation share one question.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from ..algebra.linalg import qubit_count
from ..algebra.tolerances import EXACT_INFIDELITY
from ..ir.circuit import Circuit
from ..ir.coupling import Edges
from ..kernels.sweeps import AnsweredSweep, BlockAnswers, BlockKey, BlockQuestion, sweep_answers
from ..limits import Deadline, Limit
from ..search.depth import Outcome, Searcher
from ..workers import ALONE, Workers
from .slices import Slice
from .sweeps import Swept, Tally

ANY_SLACK = 2**30

_QUESTIONS_PER_JOB = 64
_REMEMBERED_ANSWERS = 100_000


@dataclass(frozen=True)
class BlockLimits:
    depths: tuple[int, int, int]
    """The deepest blocks on one, two and three wires."""
    work: float
    """For each question."""
    questions: int
    """For each direction."""
    slack: int = 0
    """How far from the critical path a block may be."""
    least_mixing: int = 0
    """The fewest gates besides CX and phases in a block. With fewer than two, the parity tables seldom miss a gain."""
    least_gain: int = 0
    """The layers that a word must save on the deepest blocks. The last depth of a search costs more than the rest."""


# Circuits have most of their blocks in common, so a process keeps its answers.
_remembered: dict[tuple[Searcher, int, float, BlockKey], Outcome] = {}


def _answer_all(
    questions: Sequence[BlockQuestion], searcher: Searcher, limits: BlockLimits, deadline: Deadline
) -> list[Circuit | None]:
    if len(_remembered) > _REMEMBERED_ANSWERS:
        _remembered.clear()
    words = []
    for key, matrix, edges in questions:
        max_depth = limits.depths[qubit_count(matrix) - 1] - limits.least_gain
        asked = (searcher, max_depth, limits.work, key)
        outcome = _remembered.get(asked) or searcher.search(
            matrix, edges, EXACT_INFIDELITY, deadline, limits.work, max_depth
        )
        if outcome.limit not in (Limit.TIME, Limit.MEMORY):
            _remembered[asked] = outcome
        words.append(outcome.circuit)
    return words


def solve_blocks(
    part: Slice, edges: Edges, searcher: Searcher, limits: BlockLimits, deadline: Deadline, workers: Workers = ALONE
) -> Swept:
    """Backwards and then forwards."""
    answers, tally = BlockAnswers(searcher.gate_set), Tally()

    def sweep(is_reversed: bool, max_questions: int) -> AnsweredSweep:
        return sweep_answers(
            part.word,
            arrivals=part.arrivals,
            tails=part.tails,
            edges=edges,
            is_reversed=is_reversed,
            answers=answers,
            max_questions=max_questions,
            max_depths=limits.depths,
            max_slack=limits.slack,
            min_mixing=limits.least_mixing,
            deadline=deadline,
        )

    for is_reversed in (True, False):
        swept, questions = sweep(is_reversed, limits.questions)
        if questions:
            batches = [questions[i : i + _QUESTIONS_PER_JOB] for i in range(0, len(questions), _QUESTIONS_PER_JOB)]
            job = partial(_answer_all, searcher=searcher, limits=limits, deadline=deadline)
            replies = workers.map(job, batches, deadline)
            for question, word in zip(questions, [word for reply in replies for word in reply], strict=True):
                answers.add(question.key, word, part.word.legend)
            swept, _ = sweep(is_reversed, max_questions=0)
        part = replace(part, word=swept.circuit)
        tally += Tally(swept.tried, swept.improved, proven=swept.tried)
    return Swept(part.word, tally)
