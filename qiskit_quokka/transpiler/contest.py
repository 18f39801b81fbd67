"""Runs Qiskit's own passes and ours side by side, and keeps ours only where they win.

A route is one way from a circuit to a finished one. Each runs on its own copy of the circuit and of the property set,
because a route may move the layout. Ours wins if it fits the Target and beats Qiskit's, or if Qiskit's
fails or does not fit.
"""

import logging
from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass

from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.exceptions import QiskitError
from qiskit.passmanager import PassManagerState, PropertySet, WorkflowStatus
from qiskit.transpiler import Layout, PassManager, Target
from qiskit.transpiler.basepasses import TransformationPass

from ..errors import SolverError
from ..frontend.costs import beats, costs_of
from ..frontend.devices import has_free_angles
from ..frontend.fit import misfits

_log = logging.getLogger("qiskit_quokka")

Passes = Callable[[], PassManager]
"""Passes are built when they are needed: that may fail too, and not all of Qiskit's can go to another process."""


@dataclass(frozen=True)
class Route:
    passes: Passes
    follows_qiskit: bool = False
    """Starts from Qiskit's result, not from the input."""


def _copy_of(dag: DAGCircuit) -> DAGCircuit:
    """The values in the metadata are shared, as not every object can be copied."""
    metadata, dag.metadata = dag.metadata, {}
    result = deepcopy(dag)
    dag.metadata, result.metadata = metadata, dict(metadata or {})
    return result


@dataclass(frozen=True)
class _Progress:
    dag: DAGCircuit
    properties: PropertySet

    def copy(self) -> "_Progress":
        layouts = {name: value.copy() for name, value in self.properties.items() if isinstance(value, Layout)}
        return _Progress(_copy_of(self.dag), PropertySet({**self.properties, **layouts}))

    def through(self, passes: Passes) -> "_Progress":
        """This one is used up."""
        state = PassManagerState(WorkflowStatus(), self.properties)
        dag, state = passes().to_flow_controller().execute(self.dag, state)
        return _Progress(dag, state.property_set)


class QuokkaContest(TransformationPass):
    """The result of the first route that wins, or else that of ``usual``."""

    def __init__(self, usual: Passes, routes: Sequence[Route], target: Target) -> None:
        super().__init__()
        self._usual, self._routes, self._target = usual, routes, target

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        given = _Progress(dag, PropertySet(self.property_set))
        start = given.copy()
        try:
            usual = given.through(self._usual)
        except QiskitError:
            if (winner := self._winner(start, None)) is None:
                raise
        else:
            winner = self._winner(start, usual) or usual
        self.property_set.clear()
        self.property_set.update(winner.properties)
        return winner.dag

    def _fits(self, dag: DAGCircuit) -> bool:
        return not any(misfits(dag_to_circuit(dag, copy_operations=False), self._target))

    def _winner(self, start: _Progress, usual: _Progress | None) -> _Progress | None:
        counts_pairs = has_free_angles(self._target)
        to_beat = costs_of(usual.dag, counts_pairs) if usual and self._fits(usual.dag) else None
        for route in self._routes:
            origin = usual if route.follows_qiskit else start
            if origin is None:
                continue
            try:
                result = origin.copy().through(route.passes)
            except QiskitError as error:
                level = logging.WARNING if isinstance(error, SolverError) else logging.INFO
                _log.log(level, "The stage gives up a route: %s", error)
                continue
            if self._fits(result.dag) and (to_beat is None or beats(costs_of(result.dag, counts_pairs), to_beat)):
                return result
        _log.info("The stage keeps Qiskit's result.")
        return None
