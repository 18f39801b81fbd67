"""What each effort level tries. All budgets count work, so that a result does not depend on the machine."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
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
    finest_search: float
    """A rotation with a smaller infidelity to spend goes to gridsynth. At 1e-8 the optimal search takes seconds."""
    longest: int
    """The most gates that get all of this."""

    def for_length(self, gates: int) -> "Effort":
        """Long circuits keep the steps that gain most for their time."""
        if gates <= self.longest:
            return self
        if gates <= 4 * self.longest:
            return replace(
                self, strategies=self.strategies[:2], finalists=min(self.finalists, 1), rounds=min(self.rounds, 1)
            )
        return replace(self, strategies=self.strategies[:1], finalists=min(self.rounds, 1), rounds=0)


_USUAL = (
    Strategy(),
    Strategy(is_reversed=True),
    Strategy(pushes_paulis=False, urgency=0.01),
    Strategy(widest_parity=1, is_reversed=True, urgency=1),
)
_ALL = tuple(Strategy(*choice) for choice in product((False, True), (True, False), (3, 1), (0.5, 0.01, 1, None)))

EFFORTS = (
    Effort(_USUAL[:1], 0, 0, {1: 16, 2: 0, 3: 0}, 1e5, 0, 1e-5, 0),
    Effort(_USUAL[:2], 0, 1, {1: 24, 2: 6, 3: 4}, 1e5, 200, 1e-6, 5_000),
    Effort(_USUAL, 2, 3, {1: 32, 2: 8, 3: 5}, 1e6, 600, 2e-8, 8_000),
    Effort(_ALL, 6, 8, {1: 40, 2: 11, 3: 7}, 2e7, 2000, 5e-9, 50_000),
)
