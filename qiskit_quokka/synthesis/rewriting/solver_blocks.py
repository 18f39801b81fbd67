"""Replacements from the solver: a word of least depth for the block's matrix, and its equally shallow variants."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import permutations

import numpy as np

from ...deadline import Deadline
from ...encoding.gate_set import GateSet, Step, is_allowed
from ...linalg import Matrix, compare, content_key, differ_by_phase, qubit_count
from ...options import EXACT, Edges
from ..search import Searcher
from ..words import Word, costly_gates, local_edges, moved
from .sweep import Block

_Question = tuple[Matrix, Edges, int]
_Key = tuple[bytes, Edges, int]


def _solve(searcher: Searcher, work: float, seconds: float, question: _Question) -> Word | None:
    matrix, edges, max_depth = question
    return searcher.search(matrix, edges, EXACT, Deadline.after(seconds), work, max_depth).word


@cache
def _mirrors(gate_set: GateSet, transposes: bool, conjugates: bool) -> dict[str, str]:
    """For each gate, the one that is its transpose, its conjugate or both, where the set has one."""
    mirrors = {}
    for member in gate_set.members:
        image = _mirrored(member.matrix, transposes, conjugates)
        for other in gate_set.members:
            if other.matrix.shape == image.shape and differ_by_phase(other.matrix, image):
                mirrors[member.key] = other.key
    return mirrors


def _mirrored(matrix: Matrix, transposes: bool, conjugates: bool) -> Matrix:
    matrix = matrix.T if transposes else matrix
    return matrix.conj() if conjugates else matrix


@cache
def _renamings(width: int) -> list[tuple[tuple[int, ...], tuple[object, ...]]]:
    """Each renaming of qubits, and the index that undoes it on a matrix."""
    orders = {
        order: [sum((i >> q & 1) << to for q, to in enumerate(order)) for i in range(2**width)]
        for order in permutations(range(width))
    }
    return [(order, np.ix_(indices, indices)) for order, indices in orders.items()]


def _variants(steps: Sequence[Step], matrix: Matrix, gate_set: GateSet, edges: Edges) -> Iterator[Word]:
    """The word under each renaming, reversal and conjugation that leaves its matrix as it is."""
    width, seen = qubit_count(matrix), set()
    renamed = [(order, matrix[undo]) for order, undo in _renamings(width)]  # type: ignore[index]
    for transposes, conjugates in ((False, False), (True, False), (False, True), (True, True)):
        mirrors, image = _mirrors(gate_set, transposes, conjugates), _mirrored(matrix, transposes, conjugates)
        for order, other in renamed:
            if abs(np.vdot(image, other)) < len(matrix) - 1e-9 or any(key not in mirrors for key, _ in steps):
                continue
            variant = tuple(moved(((mirrors[key], qubits) for key, qubits in steps[:: -1 if transposes else 1]), order))
            if variant not in seen and all(is_allowed(qubits, edges) for _, qubits in variant):
                seen.add(variant)
                infidelity, phase = compare(matrix, gate_set.matrix_of(variant, width))
                if infidelity < 1e-22:  # these errors would add up over a circuit
                    yield Word(variant, phase)


@dataclass
class BlockSolver:
    """Solves each distinct block once."""

    searcher: Searcher
    work: float
    deadline: Deadline
    executor: Executor | None
    proven: int = 0
    _answers: dict[_Key, Word | None] = field(default_factory=dict)
    _words: dict[tuple[Block, Edges], list[Word]] = field(default_factory=dict)

    def _question(self, block: Block, width: int, edges: Edges, max_depth: int) -> tuple[_Key, _Question]:
        matrix = self.searcher.gate_set.matrix_of(block, width)
        return (content_key(matrix), edges, max_depth), (matrix, edges, max_depth)

    def prefetch(self, blocks: Sequence[tuple[Block, int, Edges, int]]) -> None:
        assert self.executor
        asked = dict(self._question(*block) for block in blocks if (block[0], block[2]) not in self._words)
        keys = [key for key in asked if key not in self._answers]
        solve = partial(_solve_all, self.searcher, self.work, self.deadline.remaining)
        batches = [keys[start : start + 32] for start in range(0, len(keys), 32)]
        futures = [self.executor.submit(solve, [asked[key] for key in batch]) for batch in batches]
        for batch, future in zip(batches, futures, strict=True):
            if not (self.deadline.passed and future.cancel()):
                self._answers.update(zip(batch, future.result(), strict=True))

    def knows(self, block: Block, edges: Edges) -> bool:
        return (block, edges) in self._words

    def words_for(self, block: Block, width: int, edges: Edges, max_depth: int) -> list[Word]:
        if (block, edges) not in self._words:
            key, question = self._question(block, width, edges, max_depth)
            if key not in self._answers:
                self._answers[key] = _solve(self.searcher, self.work, self.deadline.remaining, question)
            word, gate_set = self._answers[key], self.searcher.gate_set
            is_usable = word and all(map(int.__le__, costly_gates(word.steps, gate_set), costly_gates(block, gate_set)))
            self._words[block, edges] = (
                list(_variants(word.steps, question[0], gate_set, edges)) if word and is_usable else []
            )
        self.proven += bool(self._words[block, edges])
        return self._words[block, edges]


def _solve_all(searcher: Searcher, work: float, seconds: float, questions: list[_Question]) -> list[Word | None]:
    deadline = Deadline.after(seconds)
    return [_solve(searcher, work, deadline.remaining, question) for question in questions]


class SolverReplacer:
    """It asks about ``allowance`` new blocks at most. In a rehearsal it only lists them."""

    def __init__(
        self, solver: BlockSolver, edges: Edges, max_depths: Mapping[int, int], max_slack: int, allowance: int
    ) -> None:
        self.keys: Collection[str] = solver.searcher.gate_set.by_key
        self.max_depths, self.max_slack = max_depths, max_slack
        self.rehearsed: list[tuple[Block, int, Edges, int]] | None = None
        self._solver, self._edges, self._allowance = solver, edges, allowance

    def replacements(
        self, block: Block, wires: Sequence[int], arrivals: Sequence[int], tails: Sequence[int], is_reversed: bool
    ) -> Sequence[Word]:
        edges, direction = local_edges(self._edges, wires), -1 if is_reversed else 1
        question = (block[::direction], len(wires), edges, self.max_depths[len(wires)])
        if not self._solver.knows(question[0], edges):
            if self.rehearsed is not None and len(self.rehearsed) < self._allowance:
                self.rehearsed.append(question)
            if self.rehearsed is not None or not self._allowance:
                return []
            self._allowance -= 1
        elif self.rehearsed is not None:
            return []
        return [Word(word.steps[::direction], word.phase) for word in self._solver.words_for(*question)]
