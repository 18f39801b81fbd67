"""What each effort level tries. All budgets count work, so that a result does not depend on the machine."""

from dataclasses import dataclass
from itertools import product

from .restructuring import Strategy
from .solver_blocks import BlockLimits


@dataclass(frozen=True)
class Effort:
    strategies: tuple[Strategy, ...]
    finalists: int
    """How many of the strategies' results get their parities fitted."""
    rounds: int
    """The most rounds of sweeps that the best of those gets."""
    blocks: BlockLimits
    finest_search: float
    """A rotation with a smaller infidelity to spend goes to gridsynth. At 1e-8 the optimal search takes seconds."""


_USUAL = (
    Strategy(),
    Strategy(is_reversed=True),
    Strategy(pushes_paulis=False, urgency=0.01),
    Strategy(widest_parity=1, is_reversed=True, urgency=1),
)
_ALL = tuple(
    Strategy(is_reversed=is_reversed, pushes_paulis=pushes_paulis, widest_parity=widest, urgency=urgency)
    for is_reversed, pushes_paulis, widest, urgency in product(
        (False, True), (True, False), (3, 1), (0.5, 0.01, 1, None)
    )
)

EFFORTS = (
    Effort(
        strategies=_USUAL[:1],
        finalists=0,
        rounds=0,
        blocks=BlockLimits(depths=(16, 0, 0), work=1e5, questions=0),
        finest_search=1e-5,
    ),
    Effort(
        strategies=_USUAL[:2],
        finalists=0,
        rounds=1,
        blocks=BlockLimits(depths=(24, 6, 4), work=1e5, questions=100, least_mixing=1),
        finest_search=1e-6,
    ),
    Effort(
        strategies=_USUAL,
        finalists=2,
        rounds=3,
        blocks=BlockLimits(depths=(32, 8, 5), work=1e6, questions=100),
        finest_search=2e-8,
    ),
    Effort(
        strategies=_ALL,
        finalists=6,
        rounds=8,
        blocks=BlockLimits(depths=(40, 11, 7), work=2e7, questions=2000),
        finest_search=5e-9,
    ),
)
