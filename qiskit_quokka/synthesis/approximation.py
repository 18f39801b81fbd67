"""Approximates the inexact rotations of whole circuits within one error budget.

The angle arcsin(√infidelity) is a distance between unitaries that composition and added qubits do not change. So the
angles of the parts add up to a bound on the whole, where their infidelities do not.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from ..deadline import Deadline
from ..encoding.gate_set import Step
from ..errors import ImpossibleError, OutOfBudgetError
from ..linalg import Matrix, compare, content_key
from ..options import EXACT, Edges
from .deep_exact import peeled_word
from .gridsynth import gridsynth_word
from .rewriting.nodes import CORE
from .rewriting.optimiser import Optimiser
from .rotation_runs import Inexact, merge_phases, merge_runs
from .search import PROVING_WORK, Searcher
from .words import Word, is_fixed, moved

_FINEST = 1e-24


@dataclass
class Piece:
    """A circuit, or the body of a control-flow instruction, which runs up to ``repeats`` times."""

    word: Word
    edges: Edges
    repeats: int = 1


def _angle(infidelity: float) -> float:
    return math.asin(math.sqrt(infidelity))


def past_the_search(matrix: Matrix, tolerance: float, optimiser: Optimiser) -> Word | None:
    """A word near a one-qubit matrix, not yet shortened. None if the gate set cannot make H and T."""
    word = peeled_word(matrix, None, optimiser)
    if word is None or compare(matrix, optimiser.gate_set.matrix_of(word.steps, 1))[0] > tolerance:
        word = optimiser.to_gate_set.translate(gridsynth_word(matrix, tolerance).steps, CORE, None)
    if any(is_fixed(key) for key, _ in word.steps):
        return None
    return Word(word.steps, compare(matrix, optimiser.gate_set.matrix_of(word.steps, 1))[1])


def _approximate(searcher: Searcher, tolerance: float, work: float, seconds: float, matrix: Matrix) -> Word:
    optimiser = Optimiser(searcher, 1, Deadline.after(seconds))
    # The solver's counts are rounded, so it gets a little less than the tolerance.
    outcome = searcher.search(matrix, None, max(tolerance - 3e-13, EXACT / 10), optimiser.deadline, work)
    if outcome.word and compare(matrix, searcher.gate_set.matrix_of(outcome.word.steps, 1))[0] <= tolerance:
        return outcome.word
    if word := past_the_search(matrix, tolerance, optimiser):
        return optimiser.optimise(word, None)
    raise (OutOfBudgetError if outcome.limit else ImpossibleError)(
        f"No word over {searcher.gate_set} was found within the infidelity {tolerance:.3g} of a rotation; raise "
        "epsilon, or add 'h' and 't' to gate_set."
    )


def approximate(pieces: Sequence[Piece], inexact: Inexact, epsilon: float, optimiser: Optimiser) -> float:
    """Replaces the pieces' words. Gives a bound on the infidelity of the whole, which is at most ``epsilon``."""
    pieces = [piece for piece in pieces if any(inexact.get(key) is not None for key, _ in piece.word.steps)]
    for piece in pieces:
        core = optimiser.to_core.translate(piece.word.steps, optimiser.gate_set, piece.edges)
        merged = merge_phases(core.steps, inexact)
        piece.word = Word(merged.steps, piece.word.phase + core.phase + merged.phase)

    # The optimal search takes any matrix at one price, where gridsynth pays for each angle.
    for least_angles in (1, 3):
        words = [merge_runs(piece.word.steps, inexact, least_angles) for piece in pieces]
        uses = [
            (matrix, piece.repeats)
            for piece, steps in zip(pieces, words, strict=True)
            for key, _ in steps
            if (matrix := inexact.get(key)) is not None
        ]
        tolerance = math.sin(_angle(epsilon) / max(1, sum(repeats for _, repeats in uses))) ** 2
        if tolerance >= optimiser.effort.finest_search:
            break
    if tolerance < _FINEST:
        raise OutOfBudgetError(f"epsilon={epsilon} leaves each rotation less than floating point can check; raise it.")

    distinct = {content_key(matrix, 14): matrix for matrix, _ in uses}
    answers = dict(zip(distinct, _solve_all(list(distinct.values()), tolerance * (1 - 1e-3), optimiser), strict=True))
    total_angle = 0.0
    for piece, steps in zip(pieces, words, strict=True):
        result: list[Step] = []
        phase = piece.word.phase
        for key, wires in steps:
            if (matrix := inexact.get(key)) is None:
                result.append((key, wires))
                continue
            answer, found = answers[content_key(matrix, 14)]
            infidelity, turn = compare(matrix, found)
            total_angle += piece.repeats * _angle(infidelity)
            phase += turn
            result += moved(answer.steps, wires)
        translated = optimiser.to_gate_set.translate(result, CORE, piece.edges)
        piece.word = Word(translated.steps, phase + translated.phase)
    return math.sin(total_angle) ** 2


def _solve_all(matrices: list[Matrix], tolerance: float, optimiser: Optimiser) -> list[tuple[Word, Matrix]]:
    # Past the search's reach, a short one still finds the matrices that happen to lie near a short word.
    work = PROVING_WORK if tolerance >= optimiser.effort.finest_search else PROVING_WORK / 1000
    solve = partial(_approximate, optimiser.searcher, tolerance, work)
    executor, answers = optimiser.executor, []
    futures = [executor.submit(solve, optimiser.deadline.remaining, matrix) for matrix in matrices] if executor else []
    for number, matrix in enumerate(matrices):
        optimiser.progress(f"rotation {number + 1} of {len(matrices)}")
        is_remote = futures and not (optimiser.deadline.passed and futures[number].cancel())
        word = futures[number].result() if is_remote else solve(optimiser.deadline.remaining, matrix)
        answers.append((word, optimiser.gate_set.matrix_of(word.steps, 1)))
    return answers
