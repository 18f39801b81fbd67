"""Makes a word over a gate set as shallow as the effort allows, and never deeper or costlier than it was."""

import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace

from ...deadline import Deadline
from ...options import Edges
from ..search import Searcher
from ..words import Word, costly_gates, depth_of, is_fixed
from .efforts import EFFORTS
from .nodes import CORE
from .parity_blocks import ParityReplacer
from .restructuring import Strategy, restructure
from .solver_blocks import BlockSolver, SolverReplacer
from .sweep import Replacer, Sweep
from .translation import Translator

_ANY_SLACK = 10**9


class Optimiser:
    def __init__(
        self,
        searcher: Searcher,
        effort: int,
        deadline: Deadline,
        executor: Executor | None = None,
        progress: Callable[[str], None] = lambda _: None,
    ) -> None:
        # Thousands of small blocks need the bundled solver's tables, whichever solver proves the depth.
        self.searcher = replace(searcher, solver="bundled", encoding="auto")
        self.gate_set, self.effort, self.deadline = searcher.gate_set, EFFORTS[effort], deadline
        self.executor, self.progress = executor, progress
        self.to_gate_set = Translator(self.searcher)
        self.to_core = Translator(replace(self.searcher, gate_set=CORE))
        self.blocks = BlockSolver(self.searcher, self.effort.block_work, deadline, executor)
        self.tried = self.improved = 0

    def optimise(self, word: Word, edges: Edges) -> Word:
        limits, effort = self._measures(word), self.effort.for_length(len(word.steps))

        def rank(candidate: Word) -> tuple[bool, float, int]:
            depth, t_count, other_count, _ = measures = self._measures(candidate)
            is_worse = any(map(int.__gt__, measures, limits))
            return is_worse, depth * math.sqrt(1 + t_count + other_count), len(candidate.steps)

        candidates = sorted([word, *self._restructured(word, edges, effort.strategies)], key=rank)
        # A candidate that is deeper than the input may yet overtake it.
        finalists = [candidates[0], *sorted(candidates[1:], key=lambda each: rank(each)[1:])][: effort.finalists]
        best = min([candidates[0], *(self._fit_parities(each, edges) for each in finalists)], key=rank)
        for round_number in range(effort.rounds):
            depth = depth_of(best.steps)
            self.progress(f"round {round_number + 1} of at most {effort.rounds}, at depth {depth}")
            best = self._fit_parities(self._solve_blocks(best, edges, self.effort.block_depths, 0), edges)
            if depth_of(best.steps) >= 0.99 * depth:
                break
        return best

    def _measures(self, word: Word) -> tuple[int, int, int, int]:
        fences = sum(is_fixed(key) for key, _ in word.steps)
        return depth_of(word.steps), *costly_gates(word.steps, self.gate_set), fences

    def _restructured(self, word: Word, edges: Edges, strategies: Sequence[Strategy]) -> list[Word]:
        results, core = [], self.to_core.translate(word.steps, self.gate_set, edges)
        for number, strategy in enumerate(strategies, 1):
            if self.deadline.passed:
                break
            self.progress(f"strategy {number} of {len(strategies)}")
            if result := restructure(core.steps, edges, strategy, self.deadline):
                result = Word(result.steps, word.phase + core.phase + result.phase)
                results.append(result if self.gate_set == CORE else self._from_core(result, edges))
        return results

    def _from_core(self, word: Word, edges: Edges) -> Word:
        if not self._has_core and self.effort.rounds:
            word = self._sweep_both_ways(word, lambda: ParityReplacer(edges))
        translated = self.to_gate_set.translate(word.steps, CORE, edges)
        one_wire = {1: self.effort.block_depths[1], 2: 0, 3: 0}
        return self._solve_blocks(Word(translated.steps, word.phase + translated.phase), edges, one_wire, _ANY_SLACK)

    @property
    def _has_core(self) -> bool:
        return CORE.by_key.keys() <= self.gate_set.by_key.keys()

    def _fit_parities(self, word: Word, edges: Edges) -> Word:
        return self._sweep_both_ways(word, lambda: ParityReplacer(edges)) if self._has_core else word

    def _solve_blocks(self, word: Word, edges: Edges, max_depths: Mapping[int, int], max_slack: int) -> Word:
        allowance = self.effort.blocks_per_sweep if max_depths[2] else len(word.steps)
        return self._sweep_both_ways(word, lambda: SolverReplacer(self.blocks, edges, max_depths, max_slack, allowance))

    def _sweep_both_ways(self, word: Word, new_replacer: Callable[[], Replacer]) -> Word:
        for is_reversed in (True, False):
            if self.deadline.passed:
                break
            if self.executor and isinstance(rehearsal := new_replacer(), SolverReplacer):
                rehearsal.rehearsed = []
                Sweep(word.steps, rehearsal, is_reversed).run(self.deadline)
                self.blocks.prefetch(rehearsal.rehearsed)
            sweep = Sweep(word.steps, new_replacer(), is_reversed)
            swept = sweep.run(self.deadline)
            word = Word(swept.steps, word.phase + swept.phase)
            self.tried += sweep.tried
            self.improved += sweep.improved
        return word
