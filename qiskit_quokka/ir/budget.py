"""The one record of the error that is allowed, and of the error that is spent.

The angle arcsin √infidelity is a distance between unitaries that composition and added qubits do not change. So the
angles of the parts add up to a bound on the whole, where their infidelities do not.
"""

import math
from dataclasses import dataclass


def angle_of(infidelity: float) -> float:
    return math.asin(math.sqrt(min(infidelity, 1.0)))


@dataclass
class ErrorBudget:
    limit: float = 0.0
    """An angle. With 0, nothing may be approximated."""
    is_per_rotation: bool = False
    """Each rotation may spend the limit, however often it runs. If not, the limit is for the whole circuit."""
    spent: float = 0.0

    @staticmethod
    def of_infidelity(epsilon: float) -> "ErrorBudget":
        return ErrorBudget(angle_of(epsilon))

    def spend(self, angle: float, turns: int = 1) -> None:
        self.spent += turns * angle

    @property
    def remaining(self) -> float:
        return math.inf if self.is_per_rotation else self.limit - self.spent

    @property
    def infidelity_bound(self) -> float:
        return math.sin(min(self.spent, math.pi / 2)) ** 2
