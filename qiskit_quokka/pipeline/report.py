"""What a run tells of itself."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from ..ir.budget import ErrorBudget
from ..ir.circuit import Circuit, Gate
from ..ir.cost import Cost
from ..ir.objectives import Objective
from ..ir.operations import Abstract, Call, ControlFlow, MatrixGate, MeasuredFixUp, Opaque, PauliRotation
from ..passes.settings import BlockCounts


@dataclass
class Report:
    blocks: BlockCounts
    budget: ErrorBudget
    left_outside: Counter[str] = field(default_factory=Counter)
    before: list[Cost] = field(default_factory=list)
    """Of the lowered circuit, and then of each body of its fix-ups and its control flow."""
    after: list[Cost] = field(default_factory=list)
    t_count_expected: float = 0.0
    timed_out: bool = False
    ancillas_used: int = 0

    def rank(self, objective: Objective) -> tuple[float, ...]:
        """For choosing between results: the fewest gates outside the set, the objective, and then the T gates."""
        value = {"depth": self.after[0].depth, "t_depth": self.after[0].t_depth, "t_count": self.t_count_expected}
        return self.left_outside.total(), value[objective], self.t_count_expected

    def as_dict(self) -> dict[str, Any]:
        return {
            "depth_before": self.before[0].depth,
            "t_count_before": sum(cost.t_count for cost in self.before),
            "depth_after": self.after[0].depth,
            "t_count_after": sum(cost.t_count for cost in self.after),
            "t_count_expected": self.t_count_expected,
            "t_depth_before": self.before[0].t_depth,
            "t_depth_after": self.after[0].t_depth,
            "cx_count_before": sum(cost.cx_count for cost in self.before),
            "cx_count_after": sum(cost.cx_count for cost in self.after),
            "blocks_tried": self.blocks.tried,
            "blocks_improved": self.blocks.improved,
            "blocks_proven_optimal": self.blocks.proven,
            "infidelity_bound": self.budget.infidelity_bound,
            "ancillas_used": self.ancillas_used,
            "timed_out": self.timed_out,
            "left_outside": dict(sorted(self.left_outside.items())),
        }


def left_outside(circuit: Circuit) -> Counter[str]:
    """The gates outside the gate set, by name, bodies included."""
    counts = Counter[str]()
    for operation, uses in Counter(circuit.operations).items():  # a long circuit has few distinct operations
        if isinstance(operation, Gate):
            counts[operation.key] += uses * operation.is_foreign
        elif isinstance(operation, MeasuredFixUp):
            counts += left_outside(operation.body)
        elif isinstance(operation, ControlFlow):
            for body in operation.bodies:
                counts += left_outside(body)
        elif isinstance(operation, PauliRotation | MatrixGate | Abstract | Call) or (
            isinstance(operation, Opaque) and operation.is_gate
        ):
            counts[operation.source.name] += uses
    return +counts
