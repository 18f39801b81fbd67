"""Sweeps that replace blocks by the solver's circuits of least depth.

A first sweep lists its questions, the distinct matrices among the blocks. The solver answers them, and a second sweep
puts the answers to use. Matrices that differ by a renaming, transposition or conjugation share one question.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from ..algebra.linalg import qubit_count
from ..ir.circuit import Circuit
from ..kernels.packed import PackedCircuit
from ..kernels.sweeps import AnsweredSweep, BlockAnswers, BlockQuestion, sweep_answers
from ..limits import Deadline
from ..search.depth import Searcher
from .block_questions import answer, deadline_for_sweep
from .settings import Pass, Settings
from .slices import Boundary

ANY_SLACK = 2**30

_QUESTIONS_PER_JOB = 64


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
                for question, found in zip(questions, self._ask(questions, settings), strict=True):
                    answers.add(question, found, packed.legend)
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
            max_cells=0,
            deadline=settings.deadline,
        )

    def _ask(self, questions: Sequence[BlockQuestion], settings: Settings) -> list[Circuit | None]:
        deadline = deadline_for_sweep(settings)
        batches = [questions[i : i + _QUESTIONS_PER_JOB] for i in range(0, len(questions), _QUESTIONS_PER_JOB)]
        job = partial(self._answer_all, searcher=settings.searcher, deadline=deadline)
        return [found for batch in settings.workers.map(job, batches, deadline) for found in batch]

    def _answer_all(
        self, questions: Sequence[BlockQuestion], searcher: Searcher, deadline: Deadline
    ) -> list[Circuit | None]:
        return [
            answer(each, searcher, self.work, deadline, self.depths[qubit_count(each.matrix) - 1] - self.least_gain)
            for each in questions
        ]
