"""Tells the user's own matrices from those that Qiskit makes, so that epsilon is spent on the former, once each.

Levels 2 and 3 gather gates into new matrices and hand them to the plugin, which is not told where a matrix is from.
So we look up the call stack for the circuit that the pass manager was given, and keep a ledger of its matrices for
that run. Objects are found by their public types, not by the names of Qiskit's functions or variables. If Qiskit is
calling and the circuit is not found, the ledger is empty and nothing is approximated.
"""

import inspect
import weakref
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from types import FrameType
from typing import Any, TypeVar

import numpy as np
from qiskit.circuit import QuantumCircuit
from qiskit.passmanager import WorkflowStatus
from qiskit.transpiler.passes import UnitarySynthesis

from ..algebra.linalg import Matrix, content_key

_Found = TypeVar("_Found")


@dataclass
class Ledger:
    """What one run of a pass manager remembers. ``unspent`` is None where the user hands over each matrix directly."""

    unspent: Counter[bytes] | None
    results: dict[Any, Any] = field(default_factory=dict)

    def claim(self, matrix: Matrix) -> bool:
        """True once for each time that the matrix stands in the user's circuit."""
        if self.unspent is None:
            return True
        key = content_key(matrix)
        if not self.unspent[key]:
            return False
        self.unspent[key] -= 1
        return True


# By the identity of a run's status. A property set would not do, as a pass that is called again keeps its old one.
_ledgers: dict[int, Ledger] = {}


def _matrices(circuit: QuantumCircuit) -> Iterator[bytes]:
    for instruction in circuit.data:
        if instruction.is_control_flow():
            for body in instruction.operation.blocks:
                yield from _matrices(body)
        elif instruction.name == "unitary" and instruction.matrix is not None:
            yield content_key(np.asarray(instruction.matrix))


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


def current_ledger() -> Ledger:
    frames = list(_qiskit_frames())
    # The outermost run is the user's. One within it may have been given matrices that Qiskit gathered.
    for frame in reversed(frames):
        status, circuit = _only(frame, WorkflowStatus), _only(frame, QuantumCircuit)
        if status is not None and circuit is not None:
            if id(status) not in _ledgers:
                _ledgers[id(status)] = Ledger(Counter(_matrices(circuit)))
                weakref.finalize(status, _ledgers.pop, id(status))
            return _ledgers[id(status)]
    is_direct = all(frame.f_globals["__name__"] == UnitarySynthesis.__module__ for frame in frames)
    return Ledger(None if is_direct else Counter())


def approximation_degree() -> Any:
    """That of the calling pass, which Qiskit tells its default plugin and no other."""
    for frame in _qiskit_frames():
        if (caller := _only(frame, UnitarySynthesis)) is not None:
            return getattr(caller, "_approximation_degree", 1.0)
    return 1.0
