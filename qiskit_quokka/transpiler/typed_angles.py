"""Reads an angle such as 1.5707963 as the multiple of π/4 that it stands for, as Qiskit's translation does.

At the default precision, such a gate would otherwise take over a hundred T gates in place of one or none.
"""

import math
from functools import partial
from typing import Any

from qiskit.circuit import ForLoopOp, WhileLoopOp
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler.basepasses import TransformationPass
from qiskit.transpiler.passes.utils import control_flow

from ..algebra.tolerances import ROUNDING_ANGLE
from ..frontend.importing import turns_of
from ..ir.budget import ErrorBudget

ROUNDED = "quokka_rounded"
"""The property that holds what was lost, as an angle of the error budget."""

_TOLERANCE = math.sqrt(6e-12)  # the angle that costs 1e-12 of average gate fidelity, which Qiskit takes for none


def _rounded(angle: Any) -> Any:
    if not isinstance(angle, float) or not math.isfinite(angle):
        return angle
    nearest = round(angle / (math.pi / 4)) * (math.pi / 4)
    return nearest if abs(angle - nearest) <= _TOLERANCE else angle


class RoundTypedAngles(TransformationPass):
    def run(self, dag: DAGCircuit) -> DAGCircuit:
        budget = ErrorBudget()
        dag = _round_all(dag, budget, turns=1)
        self.property_set[ROUNDED] = budget.spent
        return dag


def _round_all(dag: DAGCircuit, budget: ErrorBudget, turns: float) -> DAGCircuit:
    for node in dag.op_nodes():
        if node.is_control_flow():
            own = turns_of(node.op) if isinstance(node.op, ForLoopOp | WhileLoopOp) else 1
            in_body = partial(_round_all, budget=budget, turns=math.inf if own is None else turns * max(own, 1))
            dag.substitute_node(node, control_flow.map_blocks(in_body, node.op))
        elif node.is_standard_gate() and (angles := list(map(_rounded, node.params))) != list(node.params):
            # No standard gate moves further than its angles do.
            moved = sum(abs(new - old) for new, old in zip(angles, node.params, strict=True) if new != old)
            lost = turns * moved if moved > ROUNDING_ANGLE else 0.0
            # In a `while` loop an approximation has no bound either.
            if math.isinf(budget.spent + lost) or budget.spent + lost <= budget.rounding_limit:
                budget.spend(lost)
                dag.substitute_node(node, node.op.base_class(*angles, label=node.label))
    return dag
