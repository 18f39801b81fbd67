"""Sweeps that ask the solver for a circuit that fits a block's place, where a circuit of least depth may not.

Each question has a window: the layers between each wire's arrival and the time at which it is needed, less one layer
on the block's longest path. Unit clauses hold the wires idle outside it, so any answer shortens that path.
"""

from dataclasses import dataclass
from functools import partial
from itertools import cycle

from ..ir.circuit import Circuit
from ..ir.core import holds_core
from ..kernels.packed import PackedCircuit
from ..kernels.sweeps import AnsweredSweep, BlockAnswers, sweep_answers
from .block_questions import answer, deadline_for_sweep
from .parities import FitParities
from .settings import Pass, Settings
from .slices import Boundary

_DEPTH_ON_ONE, _DEPTH_ON_TWO = 32, 8
# The depth on three wires, and whether the sweep runs backwards. Each cuts the circuit into other blocks.
_SWEEPS = ((6, True), (6, False), (5, True), (5, False))
_FEWEST_QUESTIONS = 10  # about one in twenty has a circuit, so fewer seldom pay for the sweeps and the tables


@dataclass(frozen=True)
class FitBlocks(Pass[Settings]):
    """On the critical path, for as long as circuits are found. The parity tables follow up on each gain."""

    cells: int
    """The most pairs of a wire and a layer in a window. Each two more triple the solver's work."""
    work: float
    """For each question."""
    questions: int
    """The most in all."""
    patience: int
    """The questions that it starts with. Each circuit that is found earns as many again."""
    blocks_per_question: int | None = None
    """If given, its patience is at most one question for so many blocks that got a least depth in earlier sweeps.

    Where those are few, as in arithmetic, windows seldom gain either.
    """
    least_mixing: int = 2
    """The fewest gates besides CX and phases in a block."""
    longest: int = 10_000
    """The most gates in a circuit. On a longer one, so few questions gain next to nothing."""

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        patience = self._patience(settings)
        if not patience or len(circuit.operations) > self.longest:
            return circuit
        answers, deadline = BlockAnswers(settings.gate_set), deadline_for_sweep(settings)
        asked, allowed, idle_sweeps = 0, min(patience, self.questions), 0
        for depth, is_reversed in cycle(_SWEEPS):
            if asked == allowed or idle_sweeps == len(_SWEEPS) or deadline.passed:
                break
            packed = settings.pack(circuit)
            sweep = partial(self._sweep, packed, settings, answers, depth, is_reversed)
            swept, questions = sweep(max_questions=self.questions - asked)
            idle_sweeps += 1
            # The larger a window is, the more likely it is to have a circuit.
            for question in sorted(questions, key=lambda each: -each.window.cells):
                if asked == allowed:
                    break
                found = answer(question, settings.searcher, self.work, deadline)
                answers.add(question, found, packed.legend)
                asked += 1
                if found:
                    idle_sweeps, allowed = 0, min(allowed + patience, self.questions)
            if idle_sweeps == 0:
                swept, _ = sweep(max_questions=0)
            settings.blocks.add(swept.tried, swept.improved)
            circuit = swept.circuit.unpacked()
            if swept.improved and holds_core(settings.gate_set):
                circuit = FitParities().run(circuit, settings)
        return circuit

    def _patience(self, settings: Settings) -> int:
        if self.blocks_per_question is None:
            return self.patience
        earned = settings.blocks.proven // self.blocks_per_question
        return min(earned, self.patience) if earned >= _FEWEST_QUESTIONS else 0

    def _sweep(
        self,
        packed: PackedCircuit,
        settings: Settings,
        answers: BlockAnswers,
        depth: int,
        is_reversed: bool,
        max_questions: int,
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
            max_depths=(_DEPTH_ON_ONE, _DEPTH_ON_TWO, depth),
            max_slack=0,
            min_mixing=self.least_mixing,
            max_cells=self.cells,
            deadline=settings.deadline,
        )
