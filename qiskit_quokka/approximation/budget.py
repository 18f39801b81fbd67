"""Approximates the inexact rotations of whole circuits within one error budget.

The angle arcsin(√infidelity) is a distance between unitaries that composition and added qubits do not change. So the
angles of the parts add up to a bound on the whole, where their infidelities do not.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from ..construction.deep_exact import peeled_word
from ..errors import ImpossibleError, OutOfBudgetError
from ..limits import Deadline
from ..model.coupling import Edges
from ..model.linalg import EXACT, Matrix, compare, content_key
from ..model.quaternions import Quaternion
from ..model.words import Kind, Step, Word, are_all_gates, moved
from ..rewriting.efforts import EFFORTS, Effort
from ..rewriting.shortening import shorten
from ..rewriting.translation import from_core, to_core
from ..search.depth import PROVING_WORK, Searcher
from ..search.spelling import core_speller
from ..workers import ALONE, Workers
from .one_qubit import quick_word
from .rotation_runs import Inexact, merge_phases, merge_runs

_FINEST = 1e-24


@dataclass
class Piece:
    """A circuit, or the body of a control-flow instruction, which runs up to ``repeats`` times."""

    word: Word
    edges: Edges
    repeats: int = 1


def _angle(infidelity: float) -> float:
    return math.asin(math.sqrt(infidelity))


def past_the_search(matrix: Matrix, tolerance: float, searcher: Searcher, deadline: Deadline) -> Word | None:
    """A word near a one-qubit matrix, not yet shortened. None if the gate set cannot make H and T."""
    word = peeled_word(matrix, None, searcher, deadline)
    if word is None or compare(matrix, searcher.gate_set.matrix_of(word.steps, 1))[0] > tolerance:
        word = from_core(Word(quick_word(Quaternion.of(matrix), math.sqrt(tolerance), core_speller())), None, searcher)
    if not are_all_gates(word.steps):
        return None
    return Word(word.steps, compare(matrix, searcher.gate_set.matrix_of(word.steps, 1))[1])


def _approximate(searcher: Searcher, tolerance: float, work: float, deadline: Deadline, matrix: Matrix) -> Word:
    # The solver's counts are rounded, so it gets a little less than the tolerance.
    outcome = searcher.search(matrix, None, max(tolerance - 3e-13, EXACT / 10), deadline, work)
    if outcome.word and compare(matrix, searcher.gate_set.matrix_of(outcome.word.steps, 1))[0] <= tolerance:
        return outcome.word
    if word := past_the_search(matrix, tolerance, searcher, deadline):
        return shorten(word, None, searcher, EFFORTS[1], deadline).word
    raise (OutOfBudgetError if outcome.limit else ImpossibleError)(
        f"No word over {searcher.gate_set} was found within the infidelity {tolerance:.3g} of a rotation; raise "
        "epsilon, or add 'h' and 't' to gate_set."
    )


def approximate(
    pieces: Sequence[Piece],
    inexact: Inexact,
    epsilon: float,
    searcher: Searcher,
    effort: Effort,
    deadline: Deadline,
    workers: Workers = ALONE,
) -> float:
    """Replaces the pieces' words. Gives a bound on the infidelity of the whole, which is at most ``epsilon``."""
    pieces = [piece for piece in pieces if any(step.kind is Kind.ROTATION for step in piece.word.steps)]
    for piece in pieces:
        piece.word = merge_phases(to_core(piece.word, piece.edges, searcher), inexact)

    # The optimal search takes any matrix at one price, where gridsynth pays for each angle.
    for least_angles in (1, 3):
        words = [merge_runs(piece.word.steps, inexact, least_angles) for piece in pieces]
        uses = [
            (matrix, piece.repeats)
            for piece, steps in zip(pieces, words, strict=True)
            for step in steps
            if (matrix := inexact.get(step)) is not None
        ]
        tolerance = math.sin(_angle(epsilon) / max(1, sum(repeats for _, repeats in uses))) ** 2
        if tolerance >= effort.finest_search:
            break
    if tolerance < _FINEST:
        raise OutOfBudgetError(f"epsilon={epsilon} leaves each rotation less than floating point can check; raise it.")

    distinct = {content_key(matrix, 14): matrix for matrix, _ in uses}
    # Past the search's reach, a short one still finds the matrices that happen to lie near a short word.
    work = PROVING_WORK if tolerance >= effort.finest_search else PROVING_WORK / 1000
    solve = partial(_approximate, searcher, tolerance * (1 - 1e-3), work, deadline)
    solved = workers.map(solve, list(distinct.values()), deadline, "rotation")
    answers = {
        key: (word, searcher.gate_set.matrix_of(word.steps, 1)) for key, word in zip(distinct, solved, strict=True)
    }
    total_angle = 0.0
    for piece, steps in zip(pieces, words, strict=True):
        result: list[Step] = []
        phase = piece.word.phase
        for step in steps:
            if (matrix := inexact.get(step)) is None:
                result.append(step)
                continue
            answer, found = answers[content_key(matrix, 14)]
            infidelity, turn = compare(matrix, found)
            total_angle += piece.repeats * _angle(infidelity)
            phase += turn
            result += moved(answer.steps, step.wires)
        piece.word = from_core(Word(result, phase), piece.edges, searcher)
    return math.sin(total_angle) ** 2
