"""What each effort level tries. All budgets count work, so that a result does not depend on the machine."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

from .restructuring import Strategy


@dataclass(frozen=True)
class Effort:
    strategies: tuple[Strategy, ...]
    finalists: int
    """How many of the strategies' results get a pair of sweeps."""
    rounds: int
    """The most rounds of sweeps that the best of those gets."""
    block_depths: Mapping[int, int]
    """The deepest blocks that go to the solver, by their width."""
    block_work: float
    blocks_per_sweep: int


_USUAL = (
    Strategy(),
    Strategy(is_reversed=True),
    Strategy(pushes_paulis=False, urgency=0.01),
    Strategy(widest_parity=1, is_reversed=True, urgency=1),
)
_ALL = tuple(Strategy(*choice) for choice in product((False, True), (True, False), (3, 1), (0.5, 0.01, 1, None)))

EFFORTS = (
    Effort(_USUAL[:1], 0, 0, {1: 16, 2: 0, 3: 0}, 1e5, 0),
    Effort(_USUAL[:2], 0, 1, {1: 24, 2: 6, 3: 4}, 1e5, 200),
    Effort(_USUAL, 2, 3, {1: 32, 2: 8, 3: 5}, 1e6, 600),
    Effort(_ALL, 6, 8, {1: 40, 2: 11, 3: 7}, 2e7, 2000),
)
