"""A run that starts from |0⟩ may leave a residual rotation about Z before it, which is only a global phase there."""

import cmath
from dataclasses import replace

from ...algebra.quaternions import IDENTITY
from ...construction.rotations.one_sided import FINEST_ONE_SIDED
from ...ir.operations import KnownZero
from .links import Link
from .plans import Plan
from .prices import Prices
from .residuals import Chain, PartialMatch
from .runs import Run

_LINK = Link(IDENTITY, IDENTITY, 1.0)


class ZeroInputs:
    """Each run from |0⟩ is linked to a spare run before it, which takes its residual and never joins the circuit."""

    def __init__(self, plan: Plan, prices: Prices) -> None:
        zeros = [each for each in plan.circuit.separators if isinstance(each.operation, KnownZero)]
        self._spares = {run: Run(run.wire) for each in zeros for run in each.after if prices.is_clifford_t}
        matches = [self._freed(each) if each.run in self._spares else each for each in plan.partial_matches]
        # A rotation about Z that comes first is all residual, and needs no fallback.
        phases = [run for run, axial in plan.fallbacks.items() if axial.before.unitary == IDENTITY]
        # These come last, when they have taken their neighbours' residuals.
        lone = [
            self._freed(PartialMatch(Chain([run], []), 0, leaves_before=False, leaves_after=False))
            for run in [*plan.searched, *phases]
            if run in self._spares
        ]
        lone = [each for each in lone if prices.share * each.share >= FINEST_ONE_SIDED]
        matched = {each.run for each in lone}
        searched = [run for run in plan.searched if run not in matched]
        fallbacks = {run: axial for run, axial in plan.fallbacks.items() if run not in matched}
        self.plan = replace(plan, partial_matches=matches + lone, searched=searched, fallbacks=fallbacks)

    def _freed(self, match: PartialMatch) -> PartialMatch:
        """Of the first run of a chain."""
        chain = Chain([self._spares[match.run], *match.chain.runs], [_LINK, *match.chain.links])
        return replace(match, chain=chain, place=1, leaves_before=True)

    @property
    def phase(self) -> float:
        """That of the residuals so far, on |0⟩."""
        return sum(cmath.phase(spare.matrix[0, 0]) for spare in self._spares.values())
