"""The one record of the error that is allowed, and of the error that is spent.

The angle arcsin √infidelity is a distance between unitaries that composition and added qubits do not change. So the
angles of the parts add up to a bound on the whole, where their infidelities do not.
"""

import math
from dataclasses import dataclass

LAST_DIGIT_INFIDELITY = 1e-27
"""That of a gate's matrix whose entries are off in their last digit or two."""
MOST_ROUNDED_INFIDELITY = 1e-6
"""The most that a circuit may lose by reading typed angles and entries as the exact ones that they stand for."""
_INFIDELITY_PER_GATE = 1e-30
"""What rounding adds to a product with each gate. These errors are independent, so their squares add."""


def angle_of(infidelity: float) -> float:
    return math.asin(math.sqrt(min(infidelity, 1.0)))


def angle_beyond_rounding(infidelity: float, gates: int = 1) -> float:
    """0 for what doubles cannot tell from exact, in a product of so many gates."""
    return angle_of(infidelity) if infidelity > LAST_DIGIT_INFIDELITY + gates * _INFIDELITY_PER_GATE else 0.0


@dataclass
class ErrorBudget:
    limit: float = 0.0
    """An angle. With 0, nothing may be approximated."""
    is_per_rotation: bool = False
    """Each rotation may spend the limit, however often it runs. If not, the limit is for the whole circuit."""
    spent: float = 0.0
    rounding_limit: float = angle_of(MOST_ROUNDED_INFIDELITY)
    """Where no limit is on the whole circuit: the angle that it may lose by rounding."""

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
