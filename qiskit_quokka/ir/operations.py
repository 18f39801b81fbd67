"""The kinds of operation. Each keeps its meaning until a pass chooses to expand it.

A body has wires of its own, numbered from 0, and its operation's ``wires`` say where they lie. So one body serves every
use of it.
"""

import cmath
import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, NamedTuple, TypeAlias

import numpy as np
from typing_extensions import Self

from ..algebra.linalg import Matrix
from .circuit import Circuit, Gate, Wires
from .pauli import PauliString


@dataclass(frozen=True, eq=False)
class _OnWires:
    wires: Wires
    source: Any = field(default=None, kw_only=True)
    """The caller's instruction, which the result holds again if no pass replaces this operation."""

    duration: ClassVar[int] = 1

    def on(self, wires: Wires) -> Self:
        return replace(self, wires=wires)


@dataclass(frozen=True, eq=False)
class PauliRotation(_OnWires):
    """e^(i·phase) · exp(-i·angle·P/2). Qubit k of the string P is ``wires[k]``."""

    pauli: PauliString
    angle: float
    phase: float = 0.0

    @staticmethod
    def phase_gate(wire: int, angle: float) -> "PauliRotation":
        """diag(1, e^(i·angle))"""
        return PauliRotation((wire,), PauliString.from_label("Z"), angle, phase=angle / 2)

    @property
    def matrix(self) -> Matrix:
        width, half = len(self.wires), self.angle / 2
        rotation = math.cos(half) * np.eye(2**width) - 1j * math.sin(half) * self.pauli.to_matrix(width)
        return np.asarray(cmath.exp(1j * self.phase) * rotation)


@dataclass(frozen=True, eq=False)
class MatrixGate(_OnWires):
    matrix: Matrix
    has_given_entries: bool = False
    """The caller wrote the entries, perhaps to a few digits. If not, they come from a gate's angles."""


class Spares(NamedTuple):
    """Other qubits that a construction may use, and must restore. The best to use come first."""

    clean: Wires = ()
    """They are 0."""
    borrowed: Wires = ()
    """They are in any state."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Abstract(_OnWires):
    """An operation whose construction depends on the qubits that it is allotted, and on what is known of its own."""

    spares: Spares = Spares()
    zeros: frozenset[int] = frozenset()
    """Those of its wires that are known to be 0 before it."""
    zeros_after: frozenset[int] = frozenset()
    written_as: Circuit | None = None
    """For one that a pass made, and so has no source: the caller's operations, on its wires numbered from 0."""

    @property
    def written(self) -> Wires:
        """The wires whose values it may change."""
        return self.wires

    @property
    def presumed_zeros(self) -> Wires:
        """The wires that it is meant to find in 0. Known zeros help there even where plain gates keep their unitary."""
        return ()

    @property
    def function(self) -> Hashable | None:
        """If it only adds a function of its other wires to one, a name for that function."""
        return None


@dataclass(frozen=True, eq=False)
class Controlled(Abstract):
    """The base acts on the last wires, where the first ones hold the bits of ``state``."""

    base: Circuit
    controls: int
    state: int
    base_source: Any = None
    """The caller's operation that the base stands for, if it is one."""

    @property
    def written(self) -> Wires:
        return self.wires[self.controls :]


@dataclass(frozen=True, eq=False)
class Select(Abstract):
    """The first wires are an address, which picks the circuit for the last ones. A lookup's circuits hold only X."""

    cases: Mapping[int, Circuit]
    controls: int

    @property
    def written(self) -> Wires:
        return self.wires[self.controls :]


@dataclass(frozen=True, eq=False)
class And(_OnWires):
    """Adds the product of the first two wires to the third, up to a phase that its inverse undoes. It takes 4 T."""

    is_clean: bool = False
    """The third wire is 0 before it, or after its inverse. Then it has no such phase, and needs no partner."""
    is_inverse: bool = False


@dataclass(frozen=True, eq=False)
class State(Abstract):
    """Takes |0…0⟩ to these amplitudes. On any other input it means its source's definition."""

    amplitudes: Matrix

    @property
    def presumed_zeros(self) -> Wires:
        return self.wires


@dataclass(frozen=True, eq=False)
class Call(_OnWires):
    """An operation that a circuit defines."""

    body: Circuit
    is_user_defined: bool = False


@dataclass(frozen=True, eq=False)
class Measure(_OnWires):
    """Of the first wire, into the second."""


@dataclass(frozen=True, eq=False)
class MeasuredFixUp(_OnWires):
    """Measures its first wire into a new bit, and runs the body on its wires if that is 1. The first wire ends in 0.

    A pass makes it, only with feed-forward. Its body holds gates alone, and each outcome may have its own global phase.
    """

    body: Circuit[Gate]
    probability: float = 0.5
    """That the body runs."""

    duration: ClassVar[int] = 2


@dataclass(frozen=True, eq=False)
class Reset(_OnWires):
    pass


@dataclass(frozen=True, eq=False)
class ControlFlow(_OnWires):
    """Its wires are its qubits, the bits of its bodies, and then what else its condition and its bodies use."""

    bodies: tuple[Circuit, ...]
    width: int
    """The number of its qubits."""


@dataclass(frozen=True, eq=False)
class Branch(ControlFlow):
    """Runs one of its bodies at most."""


@dataclass(frozen=True, eq=False)
class Loop(ControlFlow):
    turns: int | None
    """The most times that its body runs. None where a condition decides."""


@dataclass(frozen=True, eq=False)
class Barrier(_OnWires):
    """Takes no time, and nothing crosses it."""

    duration: ClassVar[int] = 0


@dataclass(frozen=True, eq=False)
class SymbolicPhase(_OnWires):
    """A global phase with unbound parameters. It has no wires."""

    angle: Any

    duration: ClassVar[int] = 0


@dataclass(frozen=True, eq=False)
class Deviation(_OnWires):
    """Says that the operations around it miss what they stand for. It has no wires, and goes wherever they go."""

    angle: float
    """arcsin √infidelity"""

    duration: ClassVar[int] = 0


@dataclass(frozen=True, eq=False)
class KnownZero(_OnWires):
    """Tells the approximation, which removes it, that its qubits are 0 here."""

    duration: ClassVar[int] = 0


@dataclass(frozen=True, eq=False)
class LabelledGate(_OnWires):
    """A gate of the gate set that stays where it is, so that it keeps its label."""

    key: str

    @property
    def gate(self) -> Gate:
        return Gate(self.key, self.wires)


@dataclass(frozen=True, eq=False)
class Opaque(_OnWires):
    """An instruction that no pass can look into."""

    is_gate: bool = True
    """A gate is left outside the gate set. A delay or a jump belongs in any circuit."""


@dataclass(frozen=True)
class Fence:
    """Stands in for an operation that is not a gate, while the gates around it are optimised."""

    wires: Wires
    number: int
    duration: int = 1

    def on(self, wires: Wires) -> "Fence":
        return replace(self, wires=wires)


Operation: TypeAlias = (
    Gate
    | PauliRotation
    | MatrixGate
    | Abstract
    | And
    | Call
    | Measure
    | MeasuredFixUp
    | Reset
    | ControlFlow
    | Barrier
    | SymbolicPhase
    | Deviation
    | KnownZero
    | LabelledGate
    | Opaque
    | Fence
)


def with_deviation(circuit: Circuit, angle: float) -> Circuit:
    return Circuit([*circuit.operations, Deviation((), angle)], circuit.phase) if angle else circuit


def one_qubit_matrix(operation: Operation) -> Matrix | None:
    """That of a rotation or a matrix on one qubit, which is what approximation replaces."""
    if isinstance(operation, PauliRotation | MatrixGate) and len(operation.wires) == 1:
        return operation.matrix
    return None
