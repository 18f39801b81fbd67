"""Reads an angle such as 1.5707963 as the multiple of π/4 that it stands for, as Qiskit's translation does.

At the default precision, such a gate would otherwise take over a hundred T gates in place of one or none.
"""

import math
from typing import Any

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler.basepasses import TransformationPass
from qiskit.transpiler.passes.utils import control_flow

_TOLERANCE = math.sqrt(6e-12)  # the angle that costs 1e-12 of average gate fidelity, which Qiskit takes for none


def _rounded(angle: Any) -> Any:
    if not isinstance(angle, float) or not math.isfinite(angle):
        return angle
    nearest = round(angle / (math.pi / 4)) * (math.pi / 4)
    return nearest if abs(angle - nearest) <= _TOLERANCE else angle


class RoundTypedAngles(TransformationPass):
    def run(self, dag: DAGCircuit) -> DAGCircuit:
        for node in dag.op_nodes():
            if node.is_control_flow():
                dag.substitute_node(node, control_flow.map_blocks(self.run, node.op))
            elif node.is_standard_gate() and (angles := list(map(_rounded, node.params))) != list(node.params):
                dag.substitute_node(node, node.op.base_class(*angles, label=node.label))
        return dag
