"""The route to the least depth for a wide target that may have idle qubits or other tensor factors.

The factors' circuits side by side are quick to find, but a circuit that joins the factors could be shallower. Where
the light cones rule that out, the search over all qubits is not needed.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache

from ..algebra.tolerances import EXACT_INFIDELITY
from ..construction.factors import tensor_factors
from ..ir.circuit import depth_of
from ..ir.coupling import Edges
from ..ir.specification import Specification
from ..limits import Deadline, Limit
from ..options import SynthesisOptions
from ..search.depth import PROVING_WORK, Outcome, Searcher
from .depth_search import is_patient, is_wide, least_depth_circuit
from .result import Found

_PROBING_WORK = PROVING_WORK / 300
_LAYERS_PAST_PROBE = 2
"""The layers that the short search gets further than a probe: one more level of its table, for each half."""
_WORK_BEFORE_CONES = 10 * PROVING_WORK
"""A patient caller's search goes on anyway, and with its sieve this much takes no longer than the light cones."""
_BYTES_PER_COEFFICIENT = 16


def least_depth_by_factors(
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
    """As ``least_depth_circuit``, for a whole unitary."""
    if not is_wide(goal) or not searcher.counts_work or len(tensor_factors(goal.columns, EXACT_INFIDELITY)) == 1:
        return least_depth_circuit(goal, edges, options, searcher, deadline, fallback, is_brief, lower_bound, most_left)
    fallback = cache(fallback)
    if is_patient(options) and (options.work is None or options.work > _WORK_BEFORE_CONES):
        short = replace(options, work=_WORK_BEFORE_CONES)
        found, outcome = least_depth_circuit(
            goal, edges, short, searcher, deadline.share(0.3), fallback, is_brief, lower_bound, most_left
        )
        if outcome.limit in (None, Limit.DEPTH):
            return found, outcome
    tolerance = max(options.epsilon, EXACT_INFIDELITY)
    work = PROVING_WORK if options.work is None else min(options.work, PROVING_WORK)
    probe = searcher.search(goal, edges, tolerance, deadline.share(0.1), min(work, _PROBING_WORK), options.max_depth)
    found = fallback() if probe.limit is Limit.WORK else None
    depth, bound = depth_of(found.circuit.operations) if found else 0, 0
    # Within its reach the solver is worth its time, for it also finds the fewest gates at that depth.
    if depth >= probe.lower_bound + _LAYERS_PAST_PROBE:
        from ..search.light_cones import light_cone_bound  # SciPy's sparse matrices are slow to import

        work /= 2  # it is lost if the bound falls short, and a coefficient takes as long as a stored product
        if options.memory_limit is not None:
            work = min(work, options.memory_limit * 2**20 / _BYTES_PER_COEFFICIENT)
        bound = light_cone_bound(goal.columns, searcher.gate_set, edges, tolerance, depth, work, deadline.share(0.3))
        if bound == depth:
            return found, Outcome(None, bound, Limit.DEPTH)
    found, outcome = least_depth_circuit(
        goal, edges, options, searcher, deadline, fallback, is_brief, lower_bound, most_left
    )
    return found, replace(outcome, lower_bound=max(bound, outcome.lower_bound))
