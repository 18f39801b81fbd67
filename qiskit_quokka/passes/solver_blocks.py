"""Sweeps that replace blocks by the solver's words of least depth.

A first sweep lists its questions, the distinct matrices among the blocks. The solver answers them, and a second sweep
puts the answers to use. Matrices that differ by a renaming, transposition or conjugation share one question.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..algebra.linalg import Matrix, qubit_count
from ..algebra.tolerances import EXACT_INFIDELITY
from ..ir.circuit import Circuit, Gate
from ..ir.coupling import Edges, local_edges
from ..ir.gate_set import GateSet
from ..kernels.packed import INLINE_WIRES, Legend
from ..limits import Deadline, Limit
from ..search.depth import Outcome, Searcher
from ..workers import ALONE, Workers
from .slices import Slice
from .sweeps import Swept, Tally, sweep

ANY_SLACK = 2**30

_BLOCK_MATRIX = np.dtype([("width", np.int64), ("entries", np.complex128, (8, 8))])
_QUESTION = np.dtype([("key", np.int64, 3), ("edges", np.int64), ("matrix", _BLOCK_MATRIX)])
_NO_WORD = -1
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


class _Question(NamedTuple):
    key: tuple[int, ...]
    """The kernel's name for the matrix and the edges."""
    matrix: Matrix
    edges: Edges


# Circuits have most of their blocks in common, so a process keeps its answers.
_remembered: dict[tuple[Searcher, int, float, tuple[int, ...]], Outcome] = {}


def _answer_all(
    questions: Sequence[_Question], searcher: Searcher, limits: BlockLimits, deadline: Deadline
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


@lru_cache(maxsize=256)
def _edges_from_mask(mask: int, width: int) -> Edges:
    pairs = frozenset((a, b) for a, b in permutations(range(width), 2) if mask >> (3 * a + b) & 1)
    return local_edges(pairs, range(width))


def _read_questions(rows: NDArray[Any]) -> list[_Question]:
    return [
        _Question(tuple(key.tolist()), entries[: 2**width, : 2**width].copy(), _edges_from_mask(mask, width))
        for key, mask, (width, entries) in rows.tolist()
    ]


@lru_cache(maxsize=64)
def _gate_matrices(gate_set: GateSet) -> NDArray[Any]:
    """By label. Every legend of a gate set gives its members the same ones."""
    legend = Legend(gate_set, ())
    matrices = np.zeros(len(legend.meanings), _BLOCK_MATRIX)
    for member in gate_set.members:
        size, label = len(member.matrix), legend.meanings.index(Gate(member.key, ()))
        if qubit_count(member.matrix) <= INLINE_WIRES:
            matrices["width"][label] = qubit_count(member.matrix)
            matrices["entries"][label, :size, :size] = member.matrix
    return matrices


class _Answers:
    """In the kernel's form."""

    def __init__(self) -> None:
        self._keys: list[int] = []
        self._lengths: list[int] = []
        self._rows: list[int] = []

    def add(self, question: _Question, word: Circuit | None, legend: Legend) -> None:
        self._keys += question.key
        self._lengths.append(len(word.operations) if word else _NO_WORD)
        for step in word.operations if word else ():
            self._rows += legend.row_of(step)

    def for_kernel(self) -> tuple[NDArray[Any], ...]:
        return np.array(self._keys, np.int64), np.array(self._lengths, np.int64), np.array(self._rows, np.int32)


def solve_blocks(
    part: Slice, edges: Edges, searcher: Searcher, limits: BlockLimits, deadline: Deadline, workers: Workers = ALONE
) -> Swept:
    """Backwards and then forwards."""
    answers, tally = _Answers(), Tally()

    def sweep_with_answers(is_reversed: bool, most_questions: int) -> tuple[Swept, NDArray[Any]]:
        known = (_gate_matrices(searcher.gate_set), *answers.for_kernel())
        settings = (most_questions, is_reversed, *limits.depths, limits.slack, limits.least_mixing)
        swept, outputs = sweep("sweep_answers", part, edges, is_reversed, deadline, *known, *settings)
        return swept, outputs.array(_QUESTION)

    for is_reversed in (True, False):
        swept, asked = sweep_with_answers(is_reversed, limits.questions)
        if questions := _read_questions(asked):
            batches = [questions[i : i + _QUESTIONS_PER_JOB] for i in range(0, len(questions), _QUESTIONS_PER_JOB)]
            job = partial(_answer_all, searcher=searcher, limits=limits, deadline=deadline)
            replies = workers.map(job, batches, deadline)
            for question, word in zip(questions, [word for reply in replies for word in reply], strict=True):
                answers.add(question, word, part.word.legend)
            swept, _ = sweep_with_answers(is_reversed, most_questions=0)
        part = replace(part, word=swept.word)
        tally += replace(swept.tally, proven=swept.tally.tried)
    return Swept(part.word, tally)
