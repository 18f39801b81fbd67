"""Circuits of Clifford gates that fit given layers, by SAT on the tableau. No dense matrix is made."""

from collections.abc import Sequence
from contextlib import closing
from typing import NamedTuple

from ..encoding.tableaus import tableau_formula
from ..ir.circuit import Gate
from ..ir.clifford import CliffordFrame
from ..ir.coupling import Edges
from ..ir.gate_set import GateSet
from ..limits import NO_DEADLINE, Deadline
from ..solvers.incremental import IncrementalSolver


class Fit(NamedTuple):
    """With no layers and no proof that there are none, the search ran into a limit."""

    layers: list[list[Gate]] | None
    """From the first layer in which any wire may work. Some may be empty."""
    is_impossible: bool
    conflicts: int
    """How many were spent."""

    @property
    def gates(self) -> list[Gate] | None:
        return None if self.layers is None else [gate for layer in self.layers for gate in layer]


def fit_clifford(
    target: CliffordFrame,
    gate_set: GateSet,
    edges: Edges,
    spans: Sequence[range],
    conflicts: int,
    deadline: Deadline = NO_DEADLINE,
) -> Fit:
    """Gates with the target's tableau, signs included, so equal to it up to a global phase.

    Wire w may work in the layers ``spans[w]``. Every gate of the set must be a Clifford.
    """
    formula = tableau_formula(target, gate_set, edges, spans)
    with closing(IncrementalSolver(formula.clauses)) as solver:
        model = solver.satisfy([], conflicts, deadline)
        return Fit(None if model is None else formula.decode(model), solver.is_refuted, solver.conflicts)
