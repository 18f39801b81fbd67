"""Approximates the inexact rotations of whole circuits within one error budget.

The angle arcsin √infidelity is a distance between unitaries that composition and added qubits do not change. So the
angles of the parts add up to a bound on the whole, where their infidelities do not.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from ...algebra.linalg import compare, content_key
from ...algebra.quaternions import Quaternion
from ...construction.rotations.candidates import Candidate, candidates_for, choose
from ...construction.translation import from_core, to_core
from ...errors import OutOfBudgetError
from ...ir.circuit import Kind, relabelled
from ...limits import Deadline
from ...pipeline.efforts import Effort
from ...search.depth import Searcher
from ...search.lattice import FINEST_DISTANCE, exact_sequence
from ...search.normal_form import normal_forms_for
from ...workers import ALONE, Workers
from .inexact import Inexact, Piece
from .plans import Form, cheapest_form
from .prices import Prices
from .residuals import give
from .runs import Run

_ROUNDING = 5e-14  # the angle by which merging can miss, for each rotation


@dataclass(frozen=True)
class Allowance:
    distance: float
    """The root of an infidelity."""
    is_per_rotation: bool = False
    """If not, it is for all pieces together."""


class _Account:
    """Puts words into runs, and adds up their angles."""

    def __init__(self, spent: float) -> None:
        self.spent = spent

    def settle(self, run: Run, offer: Candidate, piece: Piece, form: Form) -> None:
        infidelity, turn = compare(run.matrix, offer.matrix)
        self.spent += piece.repeats * math.asin(math.sqrt(infidelity))
        form.circuit.phase += turn
        run.steps = relabelled(offer.gates, (run.wire,))


def _rotations_in(piece: Piece) -> int:
    return piece.repeats * sum(step.kind is Kind.ROTATION for step in piece.word.operations)


def _shares_of(form: Form) -> float:
    return len(form.searched) + sum(giver.share for giver in form.givers)


def _dropped_by(form: Form) -> float:
    return form.circuit.lost + sum(math.asin(word.distance) for word in form.short.values())


def _share(allowance: Allowance, spent: float, shares: float) -> float:
    """The distance for each searched run."""
    if allowance.is_per_rotation:
        return max(allowance.distance, 2 * FINEST_DISTANCE)
    share = math.sin((math.asin(allowance.distance) - spent) / max(1, shares)) * (1 - 1e-9)
    if share < 2 * FINEST_DISTANCE:
        raise OutOfBudgetError(
            f"epsilon={allowance.distance**2:.3g} leaves each rotation less than floating point can check; raise it."
        )
    return share


def _plan(
    pieces: Sequence[Piece],
    inexact: Inexact,
    allowance: Allowance,
    spent: float,
    searcher: Searcher,
    deadline: Deadline,
) -> list[Form]:
    """Prices depend on the shares, and those on the runs that the forms leave. So they are guessed until they fit."""
    words = [to_core(piece.word, piece.edges, searcher) for piece in pieces]
    is_clifford_t, shares = normal_forms_for(searcher.gate_set) is not None, float(sum(map(_rotations_in, pieces)))
    is_first = True
    while True:
        prices = Prices(_share(allowance, spent, shares), not allowance.is_per_rotation, is_clifford_t)
        forms = [cheapest_form(word, inexact, prices, deadline) for word in words]
        planned = sum(piece.repeats * _shares_of(form) for piece, form in zip(pieces, forms, strict=True))
        dropped = sum(piece.repeats * _dropped_by(form) for piece, form in zip(pieces, forms, strict=True))
        # Short words take more than a share each, and so count as that many.
        needed = planned + dropped / prices.share
        if allowance.is_per_rotation or (needed <= shares and (not is_first or needed > 0.7 * shares)):
            return forms
        shares = 1.2 * needed if is_first else max(1.2 * needed, 1.5 * shares)
        is_first = False


def approximate(
    pieces: Sequence[Piece],
    inexact: Inexact,
    allowance: Allowance,
    searcher: Searcher,
    effort: Effort,
    deadline: Deadline,
    workers: Workers = ALONE,
) -> float:
    """Replaces the pieces' words. Gives a bound on the infidelity of the whole."""
    account = _Account(sum(piece.repeats * piece.lost + _ROUNDING * _rotations_in(piece) for piece in pieces))
    pieces = [piece for piece in pieces if _rotations_in(piece)]
    plans = list(zip(pieces, _plan(pieces, inexact, allowance, account.spent, searcher, deadline), strict=True))

    def settle_exactly(run: Run, unitary: Quaternion, t_count: int, piece: Piece, form: Form) -> None:
        normal_forms = normal_forms_for(searcher.gate_set)
        assert normal_forms
        account.settle(
            run, Candidate.of(exact_sequence(unitary, normal_forms, t_count), run.matrix, searcher), piece, form
        )

    for piece, form in plans:
        account.spent += piece.repeats * form.circuit.lost
        for run, word in form.short.items():
            settle_exactly(run, word.unitary, word.t_count, piece, form)
    # What one giver leaves of its share goes to all that come after it.
    shares = sum(piece.repeats * _shares_of(form) for piece, form in plans)
    for piece, form in plans:
        for giver in form.givers:
            distance = _share(allowance, account.spent, shares) * (1 if allowance.is_per_rotation else giver.share)
            if match := give(giver, max(distance, FINEST_DISTANCE)):
                settle_exactly(giver.run, match.unitary, match.t_count, piece, form)
                shares -= piece.repeats * giver.share
            else:
                form.searched.append(giver.run)
                shares += piece.repeats * (1 - giver.share)

    searched = [(content_key(run.matrix, 14), run, piece, form) for piece, form in plans for run in form.searched]
    if searched:
        matrices, uses = {key: run.matrix for key, run, _, _ in searched}, Counter[bytes]()
        for key, _, piece, _ in searched:
            uses[key] += piece.repeats
        job = partial(
            candidates_for,
            share=_share(allowance, account.spent, uses.total()),
            is_pooled=not allowance.is_per_rotation,
            searcher=searcher,
            finest_search=effort.finest_search,
            deadline=deadline,
        )
        with workers.or_threads(searcher.threads) as parallel:
            offers = parallel.map(job, list(matrices.values()), deadline, "rotation")
        left = math.inf if allowance.is_per_rotation else math.asin(allowance.distance) - account.spent
        chosen = dict(
            zip(matrices, choose(offers, list(uses.values()), left * (1 - 1e-9) - 1e-14 * uses.total()), strict=True)
        )
        for key, run, piece, form in searched:
            account.settle(run, chosen[key], piece, form)

    for piece, form in plans:
        piece.word = from_core(form.circuit.to_word(inexact), piece.edges, searcher)
    return math.sin(min(account.spent, math.pi / 2)) ** 2
