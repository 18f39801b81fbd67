"""Replacements for blocks without H."""

from collections.abc import Collection, Mapping, Sequence

from ...options import Edges
from ..words import Word, local_edges
from .nodes import EIGHTHS
from .parity_fitting import describe, fit
from .sweep import Block


class ParityReplacer:
    def __init__(self, edges: Edges) -> None:
        self.keys: Collection[str] = {"cx", *EIGHTHS}
        self.max_depths: Mapping[int, int] = {1: 8, 2: 16, 3: 16}
        self.max_slack = 10**9
        self._edges = edges

    def replacements(
        self, block: Block, wires: Sequence[int], arrivals: Sequence[int], tails: Sequence[int], is_reversed: bool
    ) -> Sequence[Word]:
        if len(wires) == 1:
            return []
        steps = fit(*describe(block), arrivals, tails, local_edges(self._edges, wires))
        return [] if steps is None else [Word(steps)]
