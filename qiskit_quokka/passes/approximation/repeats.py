"""Keeps the repeats in a long circuit, so that one search serves many runs."""

from collections import Counter
from dataclasses import replace

from ...algebra.quaternions import Quaternion
from .plans import Plan
from .prices import Prices
from .residuals import choose_partial_matches

_MANY_USES = 32
"""From here on, a search for each use takes tens of times as long as one for all, and saves about 3% of the T gates."""


def keeping_repeats(plan: Plan, prices: Prices) -> Plan:
    """Chooses the flows again, so that no run whose unitary has many uses both absorbs a residual and passes one on."""
    matched = {partial.run for partial in plan.partial_matches}
    if all(matched.isdisjoint(partial.absorbers) for partial in plan.partial_matches):
        return plan
    keys = {run: Quaternion.of(run.matrix).key() for run in [*matched, *plan.searched]}
    uses = Counter(keys.values())
    repeated = {run for run, key in keys.items() if uses[key] >= _MANY_USES}
    if not repeated:
        return plan
    chains = {id(partial.chain): partial.chain for partial in plan.partial_matches}.values()
    matches = [partial for chain in chains for partial in choose_partial_matches(chain, prices, repeated)[0]]
    runs, matched = [*plan.searched, *(each.run for each in plan.partial_matches)], {each.run for each in matches}
    return replace(plan, partial_matches=matches, searched=[run for run in runs if run not in matched])
