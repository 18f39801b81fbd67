"""The budgets of each effort level. They count work, so that a result does not depend on the machine."""

import math
from dataclasses import dataclass
from itertools import product

from ..passes.clean_blocks import SolveCleanBlocks
from ..passes.fitted_blocks import FitBlocks
from ..passes.restructuring import Restructure
from ..passes.solver_blocks import SolveBlocks
from ..passes.todd import ReduceRotations
from .window_fitting import WindowBudget


@dataclass(frozen=True)
class Effort:
    strategies: tuple[Restructure, ...]
    finalists: int
    """How many of the strategies' results get their parities fitted."""
    rounds: int
    """The most rounds of sweeps that the best of those gets."""
    blocks: SolveBlocks
    finest_search: float
    """The least infidelity for which a rotation goes to the solver. At 1e-8 that search takes seconds."""
    todd: ReduceRotations
    todd_for_depth: ReduceRotations | None = None
    """The little that the default objective spends on fewer T gates."""
    longest_for_depth: float = math.inf
    """The most gates on which it does."""
    region_work: float = 0
    polishing_turns: int = 0
    """Of restarts."""
    windows: WindowBudget | None = None
    fitting: FitBlocks | None = None
    clean_blocks: SolveCleanBlocks | None = None
    restart_gates: int = 0
    """What the restarts before the fitting may sweep."""
    region_work_between_sequences: float | None = None
    """If given, a circuit that is mostly the sequences of rotations gets fewer passes, and this much for regions."""


_USUAL = (
    Restructure(),
    Restructure(is_reversed=True),
    Restructure(pushes_paulis=False, urgency=0.01),
    Restructure(widest_parity=1, is_reversed=True, urgency=1),
)
ALL_STRATEGIES = tuple(
    Restructure(is_reversed=is_reversed, pushes_paulis=pushes_paulis, widest_parity=widest, urgency=urgency)
    for is_reversed, pushes_paulis, widest, urgency in product(
        (False, True), (True, False), (3, 1), (0.5, 0.01, 1, None)
    )
)

EFFORTS = (
    Effort(
        strategies=_USUAL[:1],
        finalists=0,
        rounds=0,
        blocks=SolveBlocks(depths=(16, 0, 0), work=1e5, questions=0),
        finest_search=1e-5,
        todd=ReduceRotations(work=1e5, patience=1, networks=1),
    ),
    Effort(
        strategies=_USUAL[:2],
        finalists=0,
        rounds=1,
        blocks=SolveBlocks(depths=(24, 6, 4), work=1e5, questions=100, least_mixing=1),
        finest_search=1e-6,
        todd=ReduceRotations(work=1e6, patience=4, networks=2),
        region_work=1e6,
        region_work_between_sequences=5e5,
    ),
    Effort(
        strategies=_USUAL,
        finalists=2,
        rounds=3,
        blocks=SolveBlocks(depths=(32, 8, 5), work=1e6, questions=100, least_mixing=2, least_gain=1),
        finest_search=2e-8,
        todd=ReduceRotations(work=4e6, patience=24, networks=12, flips=6e6),
        todd_for_depth=ReduceRotations(work=1e4, patience=1, networks=1),
        longest_for_depth=2_000,
        region_work=6e6,
        fitting=FitBlocks(cells=14, work=1e6, questions=300, patience=30, blocks_per_question=5),
        clean_blocks=SolveCleanBlocks(work=3e4, gates=60_000),
        restart_gates=2500,
        windows=WindowBudget(turns=1, breadth=40, gates=2400, gates_on_all_pairs=250, longest=20_000, conflicts=24_000),
        region_work_between_sequences=2e6,
    ),
    Effort(
        strategies=ALL_STRATEGIES,
        finalists=6,
        rounds=8,
        blocks=SolveBlocks(depths=(40, 9, 6), work=2e6, questions=200, least_mixing=2),
        finest_search=5e-9,
        todd=ReduceRotations(work=1e8, patience=600, networks=64, flips=8e7),
        todd_for_depth=ReduceRotations(work=2e5, patience=4, networks=8),
        longest_for_depth=20_000,
        region_work=4e7,
        fitting=FitBlocks(cells=14, work=3e6, questions=1000, patience=100),
        clean_blocks=SolveCleanBlocks(work=3e5, gates=600_000),
        polishing_turns=4,
        windows=WindowBudget(
            turns=3, breadth=160, gates=20_000, gates_on_all_pairs=4000, longest=100_000, conflicts=60_000
        ),
    ),
)
