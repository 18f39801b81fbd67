"""Sweeps that ask the solver for a circuit that fits a block's place, where a circuit of least depth may not.

Each question has a window: the layers between each wire's arrival and the time at which it is needed, less one layer
on the block's longest path. Unit clauses hold the wires idle outside it, so any answer shortens that path.
"""

from dataclasses import dataclass
from functools import partial
from itertools import product

from ..ir.circuit import Circuit
from ..kernels.sweeps import BlockAnswers, sweep_answers
from .block_questions import answer, deadline_for_sweep
from .settings import Pass, Settings
from .slices import Boundary

_DEPTH_ON_ONE, _DEPTH_ON_TWO = 32, 8
_DEPTHS_ON_THREE = (6, 5)  # each cuts the circuit into other blocks


@dataclass(frozen=True)
class FitBlocks(Pass[Settings]):
    """On the critical path, backwards and then forwards."""

    cells: int
    """The most pairs of a wire and a layer in a window. Each two more triple the solver's work."""
    work: float
    """For each question."""
    questions: int
    """The most in all."""
    patience: int
    """The questions that it starts with. Each circuit that is found earns as many again."""
    least_mixing: int = 2
    """The fewest gates besides CX and phases in a block."""

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        packed, answers = settings.pack(circuit), BlockAnswers(settings.gate_set)
        arrivals, tails = settings.boundary or Boundary.of_whole(packed)
        deadline = deadline_for_sweep(settings)
        asked, allowed = 0, min(self.patience, self.questions)
        for depth, is_reversed in product(_DEPTHS_ON_THREE, (True, False)):
            if asked == allowed or deadline.passed:
                break
            sweep = partial(
                sweep_answers,
                packed,
                arrivals=arrivals,
                tails=tails,
                edges=settings.edges,
                is_reversed=is_reversed,
                answers=answers,
                max_depths=(_DEPTH_ON_ONE, _DEPTH_ON_TWO, depth),
                max_slack=0,
                min_mixing=self.least_mixing,
                max_cells=self.cells,
                deadline=settings.deadline,
            )
            swept, questions = sweep(max_questions=self.questions - asked)
            has_news = False
            # The larger a window is, the more likely it is to have a circuit.
            for question in sorted(questions, key=lambda each: -each.window.cells):
                if asked == allowed:
                    break
                found = answer(question, settings.searcher, self.work, deadline)
                answers.add(question, found, packed.legend)
                asked += 1
                if found:
                    has_news, allowed = True, min(allowed + self.patience, self.questions)
            if has_news:
                swept, _ = sweep(max_questions=0)
            packed = swept.circuit
            settings.blocks.add(swept.tried, swept.improved)
        return packed.unpacked()
