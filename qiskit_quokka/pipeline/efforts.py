"""What each effort level tries. All budgets count work, so that a result does not depend on the machine."""

import math
from dataclasses import dataclass
from itertools import product

from ..passes.restructuring import Strategy
from ..passes.solver_blocks import BlockLimits


@dataclass(frozen=True)
class TBudget:
    """For the search for fewer T gates."""

    work: float
    """For TODD. A million takes about half a second."""
    patience: int
    """Its tries end once so many in a row have gained nothing."""
    networks: int
    """How many ways are tried to build a list of rotations into gates."""
    longest: float = math.inf
    """The most gates in a word that is searched."""


@dataclass(frozen=True)
class Polish:
    """For the searches that follow the rounds of sweeps. They take turns."""

    turns: int
    tries: int
    """Restarts in each turn."""
    gates: int
    """The most gates that a turn's restarts may sweep in all."""
    conflicts: int
    """For SAT windows in each turn."""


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
    t_budget: TBudget
    t_budget_for_depth: TBudget | None
    region_work: float = 0
    """For rebuilding long regions, in moves judged. Ten million take about half a second."""
    polish: Polish | None = None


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
        t_budget=TBudget(work=1e5, patience=1, networks=1),
        t_budget_for_depth=None,
    ),
    Effort(
        strategies=_USUAL[:2],
        finalists=0,
        rounds=1,
        blocks=BlockLimits(depths=(24, 6, 4), work=1e5, questions=100, least_mixing=1),
        finest_search=1e-6,
        t_budget=TBudget(work=1e6, patience=4, networks=2),
        region_work=1e6,
        t_budget_for_depth=None,
    ),
    Effort(
        strategies=_USUAL,
        finalists=2,
        rounds=3,
        blocks=BlockLimits(depths=(32, 8, 5), work=1e6, questions=100, least_mixing=2, least_gain=1),
        finest_search=2e-8,
        t_budget=TBudget(work=4e6, patience=24, networks=12),
        region_work=6e6,
        t_budget_for_depth=TBudget(work=1e4, patience=1, networks=1, longest=2_000),
    ),
    Effort(
        strategies=_ALL,
        finalists=6,
        rounds=8,
        blocks=BlockLimits(depths=(40, 9, 6), work=2e6, questions=200, least_mixing=2),
        finest_search=5e-9,
        t_budget=TBudget(work=1e8, patience=600, networks=64),
        region_work=4e7,
        polish=Polish(turns=4, tries=70, gates=50_000, conflicts=3000),
        t_budget_for_depth=TBudget(work=2e5, patience=4, networks=8, longest=20_000),
    ),
)
