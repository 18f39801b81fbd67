"""Brings out the permutations that Qiskit's init stage would see, so that they can go into the layout."""

from collections.abc import Collection

from qiskit.circuit import AnnotatedOperation, InverseModifier
from qiskit.circuit.library import PermutationGate, SwapGate
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import PassManager
from qiskit.transpiler.basepasses import TransformationPass

from .chosen_synthesis import OpenGatesAround


class InvertPermutations(TransformationPass):
    def run(self, dag: DAGCircuit) -> DAGCircuit:
        for node in dag.op_nodes(AnnotatedOperation):
            base, modifiers = node.op.base_op, node.op.modifiers
            if isinstance(base, PermutationGate | SwapGate) and modifiers == [InverseModifier()]:
                dag.substitute_node(node, base.inverse())
        return dag


def exposing_permutations(kept: Collection[str]) -> PassManager:
    """Gates with the names ``kept`` stay closed."""
    return PassManager([OpenGatesAround(["permutation", "swap"], kept), InvertPermutations()])
