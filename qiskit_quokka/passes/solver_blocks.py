"""Sweeps that replace blocks by the solver's circuits of least depth.

A first sweep lists its questions, the distinct matrices among the blocks. The solver answers them, and a second sweep
puts the answers to use. Matrices that differ by a renaming, transposition or conjugation share one question.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from ..algebra.linalg import qubit_count
from ..algebra.tolerances import EXACT_INFIDELITY
from ..ir.circuit import Circuit
from ..kernels.packed import PackedCircuit
from ..kernels.sweeps import AnsweredSweep, BlockAnswers, BlockKey, BlockQuestion, sweep_answers
from ..limits import Deadline, Limit
from ..search.depth import Outcome, Searcher
from .settings import Pass, Settings
from .slices import Boundary

ANY_SLACK = 2**30

_QUESTIONS_PER_JOB = 64
_REMEMBERED_ANSWERS = 100_000
# Only the bundled solver counts its work, so any other gets seconds in its place.
_SECONDS_PER_QUESTION, _SECONDS_PER_SWEEP = 2.0, 10.0

# Circuits have most of their blocks in common, so a process keeps its answers.
_remembered: dict[tuple[Searcher, int, float, BlockKey], Outcome] = {}


@dataclass(frozen=True)
class SolveBlocks(Pass[Settings]):
    """Backwards and then forwards."""

    depths: tuple[int, int, int]
    """The deepest blocks on one, two and three wires."""
    work: float
    """For each question."""
    questions: float
    """The most for each direction."""
    slack: int = 0
    """How far from the critical path a block may be."""
    least_mixing: int = 0
    """The fewest gates besides CX and phases in a block. With fewer than two, the parity tables seldom miss a gain."""
    least_gain: int = 0
    """The layers that an answer must save on the deepest blocks. The last depth of a search costs the most."""

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        packed, answers = settings.pack(circuit), BlockAnswers(settings.gate_set)
        most = len(packed.rows) if math.isinf(self.questions) else math.ceil(self.questions / settings.slices)
        for is_reversed in (True, False):
            swept, questions = self._sweep(packed, settings, answers, is_reversed, most)
            if questions:
                for question, answer in zip(questions, self._ask(questions, settings), strict=True):
                    answers.add(question.key, answer, packed.legend)
                swept, _ = self._sweep(packed, settings, answers, is_reversed, max_questions=0)
            packed = swept.circuit
            settings.blocks.add(swept.tried, swept.improved, proven=swept.tried)
        return packed.unpacked()

    def _sweep(
        self, packed: PackedCircuit, settings: Settings, answers: BlockAnswers, is_reversed: bool, max_questions: int
    ) -> AnsweredSweep:
        arrivals, tails = settings.boundary or Boundary.of_whole(packed)
        return sweep_answers(
            packed,
            arrivals=arrivals,
            tails=tails,
            edges=settings.edges,
            is_reversed=is_reversed,
            answers=answers,
            max_questions=max_questions,
            max_depths=self.depths,
            max_slack=self.slack,
            min_mixing=self.least_mixing,
            deadline=settings.deadline,
        )

    def _ask(self, questions: Sequence[BlockQuestion], settings: Settings) -> list[Circuit | None]:
        deadline = settings.deadline
        if not settings.searcher.counts_work:
            deadline = deadline.within(_SECONDS_PER_SWEEP / settings.slices)
        batches = [questions[i : i + _QUESTIONS_PER_JOB] for i in range(0, len(questions), _QUESTIONS_PER_JOB)]
        job = partial(self._answer_all, searcher=settings.searcher, deadline=deadline)
        return [answer for batch in settings.workers.map(job, batches, deadline) for answer in batch]

    def _answer_all(
        self, questions: Sequence[BlockQuestion], searcher: Searcher, deadline: Deadline
    ) -> list[Circuit | None]:
        if len(_remembered) > _REMEMBERED_ANSWERS:
            _remembered.clear()
        answers: list[Circuit | None] = []
        for key, matrix, edges in questions:
            max_depth = self.depths[qubit_count(matrix) - 1] - self.least_gain
            asked = (searcher, max_depth, self.work, key)
            limit = deadline if searcher.counts_work else deadline.within(_SECONDS_PER_QUESTION)
            outcome = _remembered.get(asked) or searcher.search(
                matrix, edges, EXACT_INFIDELITY, limit, self.work, max_depth
            )
            if outcome.limit not in (Limit.TIME, Limit.MEMORY):
                _remembered[asked] = outcome
            answers.append(outcome.circuit)
        return answers
