"""Keeps one matrix from being approximated twice.

Levels 2 and 3 gather the gates that we returned into new matrices, and hand those over again. A plugin is not told
which matrices are the user's, so we look at the pass that calls us: the first time that error is spent, the matrices
then in its circuit are noted in its property set, and no others get any.
"""

import inspect
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from qiskit.converters import circuit_to_dag
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler.passes import UnitarySynthesis

from ..model.linalg import Matrix, content_key

_NOTE = "quokka_approximable"


def _matrices(dag: DAGCircuit) -> Iterator[bytes]:
    for node in dag.op_nodes():
        if node.is_control_flow():
            for body in node.op.blocks:
                yield from _matrices(circuit_to_dag(body))
        elif node.name == "unitary":
            yield content_key(np.asarray(node.matrix))


@dataclass(frozen=True)
class Caller:
    synthesis_pass: UnitarySynthesis
    dag: DAGCircuit

    @classmethod
    def find(cls) -> "Caller | None":
        frame = inspect.currentframe()
        while frame := frame and frame.f_back:
            if frame.f_code.co_name == "run" and isinstance(owner := frame.f_locals.get("self"), UnitarySynthesis):
                return cls(owner, frame.f_locals["dag"])
        return None

    @property
    def approximation_degree(self) -> Any:
        return getattr(self.synthesis_pass, "_approximation_degree", 1.0)

    def may_approximate(self, matrix: Matrix) -> bool:
        noted = self.synthesis_pass.property_set.get(_NOTE)
        return noted is None or content_key(matrix) in noted

    def note_approximation(self, matrix: Matrix) -> None:
        if self.synthesis_pass.property_set.get(_NOTE) is None:
            self.synthesis_pass.property_set[_NOTE] = {content_key(matrix), *_matrices(self.dag)}
