"""The route to the least depth through the solver: a short search, a fallback, and a long search below its depth."""

import math
from collections.abc import Callable

from ..algebra.tolerances import EXACT_INFIDELITY
from ..construction.deep_exact import MAX_NARROW_QUBITS
from ..ir.circuit import depth_of
from ..ir.coupling import Edges
from ..ir.specification import Specification
from ..limits import Deadline, Limit
from ..options import SynthesisOptions
from ..search.depth import PROVING_WORK, Outcome, Searcher
from ..solvers.registry import find_backend
from .result import Found


def is_wide(goal: Specification) -> bool:
    """There each depth costs hundreds of times the last."""
    return goal.width > MAX_NARROW_QUBITS


def is_patient(options: SynthesisOptions) -> bool:
    """The caller has set a timeout, or has asked for more work than the plugin's."""
    return options.timeout != SynthesisOptions.timeout or (options.work or 0) > PROVING_WORK


def least_depth_circuit(
    goal: Specification,
    edges: Edges,
    options: SynthesisOptions,
    searcher: Searcher,
    deadline: Deadline,
    fallback: Callable[[], Found | None],
    is_brief: bool,
    lower_bound: int = 0,
    most_left: float = math.inf,
) -> tuple[Found | None, Outcome]:
    """A brief search ends with the fallback, unless the caller is patient or one depth is left to rule out.

    So does any other with more than ``most_left`` depths left.
    """
    has_tables = getattr(find_backend(options.solver), "finds_least_depth", False)
    # The solver's doubles tell no finer infidelity apart. What it rules out there is ruled out for any less.
    tolerance = max(options.epsilon, EXACT_INFIDELITY)

    def accepted(outcome: Outcome) -> Found | None:
        if outcome.circuit is None:
            return None
        infidelity, _ = goal.compare(searcher.gate_set.matrix_of(outcome.circuit.operations, goal.width))
        return None if options.approximates and infidelity > options.epsilon else Found(outcome.circuit, "solver")

    # A short search comes first, so that the fallback has time, and the long one knows where to stop.
    first_work = PROVING_WORK / 10 if is_brief and goal.width > 4 else PROVING_WORK  # wider products are slow
    if options.work is not None:
        first_work = min(options.work, first_work)
    first_deadline = deadline.share(0.4 if has_tables else 0.2)
    outcome = searcher.search(goal, edges, tolerance, first_deadline, first_work, options.max_depth, lower_bound)
    found = accepted(outcome)
    if found or (not outcome.circuit and outcome.limit in (None, Limit.DEPTH)):
        return found, outcome
    found = fallback()
    left = depth_of(found.circuit.operations) - outcome.lower_bound if found else 0
    if left > (1 if is_brief else most_left) and not is_patient(options):
        return found, outcome
    if outcome.limit is Limit.TIME or (outcome.limit is Limit.WORK and first_work != options.work):
        max_depth = depth_of(found.circuit.operations) - 1 if found else options.max_depth
        last_deadline = deadline.share(0.93)  # a solver with large tables takes a moment to stop
        outcome = searcher.search(goal, edges, tolerance, last_deadline, options.work, max_depth, outcome.lower_bound)
    return accepted(outcome) or found, outcome
