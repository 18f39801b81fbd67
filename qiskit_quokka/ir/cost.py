"""The one measure of what a circuit costs, and the orders that the objectives put on it."""

import math
from dataclasses import dataclass

from .objectives import Objective


@dataclass(frozen=True)
class Cost:
    depth: int
    t_count: int
    """T and T† gates."""
    other_costly: int = 0
    """The other gates of the gate set that are not Cliffords."""
    fences: int = 0
    """Operations that are not gates of the gate set."""
    size: int = 0
    t_depth: int = 0
    """The most T gates on any path."""
    cx_count: int = 0
    """All gates on two qubits count."""

    def rank(self, objective: Objective) -> tuple[int, ...]:
        """The objective first, and then what breaks its ties."""
        if objective == "t_depth":
            return self.t_depth, self.t_count, self.depth, self.size
        if objective == "t_count":
            return self.t_count, self.depth, self.t_depth, self.size
        return self.depth, self.t_count, self.other_costly, self.size

    @property
    def balance(self) -> tuple[float, int]:
        """For choosing between gains: 1% of the depth is worth 2% of the costly gates, and size breaks ties."""
        return self.depth * math.sqrt(1 + self.t_count + self.other_costly), self.size

    def is_no_worse_than(self, other: "Cost") -> bool:
        """In all that a pass promises not to raise."""
        return (
            self.depth <= other.depth
            and self.t_count <= other.t_count
            and self.other_costly <= other.other_costly
            and self.fences <= other.fences
        )
