"""What Qiskit does not tell a synthesis plugin: which matrices are the user's own, and which passes follow.

Levels 2 and 3 gather gates into new matrices and give those to the plugin too, and epsilon is only for the user's. So
we look up the call stack for the pass manager and the circuit that it was given. Objects are found by their public
types, not by the names of Qiskit's functions or variables. If Qiskit is calling and the circuit is not found, no
matrix counts as the user's, and nothing is approximated.
"""

import inspect
import weakref
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from types import FrameType
from typing import Any, TypeVar

import numpy as np
from qiskit.circuit import CircuitInstruction, QuantumCircuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import BaseController, WorkflowStatus
from qiskit.transpiler import PassManager
from qiskit.transpiler.passes import UnitarySynthesis

from ..algebra.linalg import Matrix, content_key
from ..synthesis.routes import Routes

_Found = TypeVar("_Found")


@dataclass
class RunState:
    """What the plugin remembers during one run of a pass manager."""

    unclaimed: Counter[bytes] | None
    """The user's matrices that have not come yet. None where the user gives each matrix directly."""
    passes: list[Any] = field(default_factory=list)
    routes: Routes = field(default_factory=Routes)
    verdicts: dict[tuple[int, str], bool] = field(default_factory=dict)
    """Answers about the whole circuit, by the identity of the calling pass and the question's name."""
    has_warned: bool = False
    has_postponed: bool = False
    """A matrix of the user's was left for Qiskit to gather with its neighbours."""

    def has_unclaimed(self) -> bool:
        return self.unclaimed is not None and self.unclaimed.total() > 0

    def claim(self, matrix: Matrix) -> bool:
        """True once for each time that the matrix stands in the user's circuit."""
        if self.unclaimed is None:
            return True
        key = content_key(matrix)
        if not self.unclaimed[key]:
            return False
        self.unclaimed[key] -= 1
        return True


@dataclass(frozen=True)
class Caller:
    """The pass that is calling the plugin."""

    run: RunState
    synthesis: UnitarySynthesis | None
    dag: DAGCircuit | None
    """The whole circuit that the pass is working on."""

    @property
    def approximation_degree(self) -> float | None:
        """Qiskit tells its default plugin, and no other."""
        return getattr(self.synthesis, "_approximation_degree", 1.0)

    def later_pass(self, kind: type[_Found]) -> _Found | None:
        """The first pass of this kind that follows the caller."""
        passes = self.run.passes
        place = next((place for place, each in enumerate(passes) if each is self.synthesis), len(passes))
        return next((each for each in passes[place + 1 :] if isinstance(each, kind)), None)


# By the identity of a run's status. A property set would not do, as a pass that is called again keeps its old one.
_runs: dict[int, RunState] = {}


def instructions_of(circuit: QuantumCircuit) -> Iterator[CircuitInstruction]:
    """With the bodies of control flow in its place."""
    for instruction in circuit.data:
        if instruction.is_control_flow():
            for body in instruction.operation.blocks:
                yield from instructions_of(body)
        else:
            yield instruction


def matrices_of(circuit: QuantumCircuit) -> Iterator[Matrix]:
    for instruction in instructions_of(circuit):
        if instruction.name == "unitary" and instruction.matrix is not None:
            yield np.asarray(instruction.matrix)


def passes_of(task: Any) -> list[Any]:
    """Those of a pass manager or a flow controller, in order."""
    if isinstance(task, PassManager):
        return passes_of(task.to_flow_controller())
    if isinstance(task, BaseController):
        return [each for inner in getattr(task, "tasks", ()) for each in passes_of(inner)]
    return [task]


def _qiskit_frames() -> Iterator[FrameType]:
    """The innermost first."""
    frame = inspect.currentframe()
    while frame is not None:
        if frame.f_globals.get("__name__", "").startswith("qiskit."):
            yield frame
        frame = frame.f_back


def _only(frame: FrameType, kind: type[_Found]) -> _Found | None:
    found = {id(value): value for value in frame.f_locals.values() if isinstance(value, kind)}
    return found.popitem()[1] if len(found) == 1 else None


def _first(frames: Iterable[FrameType], kind: type[_Found]) -> _Found | None:
    return next((found for frame in frames if (found := _only(frame, kind)) is not None), None)


def _remember(owner: object, run: RunState) -> None:
    _runs[id(owner)] = run
    weakref.finalize(owner, _runs.pop, id(owner))


def _current_run(frames: list[FrameType], synthesis: UnitarySynthesis | None) -> RunState:
    # The outermost run is the user's. One within it may have been given matrices that Qiskit gathered.
    for frame in reversed(frames):
        status, circuit = _only(frame, WorkflowStatus), _only(frame, QuantumCircuit)
        if status is not None and circuit is not None:
            if id(status) not in _runs:
                keys = Counter(map(content_key, matrices_of(circuit)))
                _remember(status, RunState(keys, passes_of(_first(reversed(frames), PassManager))))
            return _runs[id(status)]
    if any(frame.f_globals["__name__"] != UnitarySynthesis.__module__ for frame in frames):
        return RunState(Counter())
    if synthesis is None:
        return RunState(None)
    if id(synthesis) not in _runs:
        _remember(synthesis, RunState(None))
    return _runs[id(synthesis)]


def find_caller() -> Caller:
    frames = list(_qiskit_frames())
    synthesis = _first(frames, UnitarySynthesis)
    own_frames = [frame for frame in frames if frame.f_globals["__name__"] == UnitarySynthesis.__module__]
    return Caller(_current_run(frames, synthesis), synthesis, _first(reversed(own_frames), DAGCircuit))
