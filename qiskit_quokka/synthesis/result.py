"""What :func:`synthesize` returns."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from qiskit.circuit import QuantumCircuit

from ..ir.circuit import Circuit, Gate

Method = Literal[
    "solver",
    "sat",
    "lattice",
    "rotations",
    "factors",
    "ancilla",
    "permutation",
    "peeling",
    "elimination",
    "lowering",
    "gridsynth",
]


class Found(NamedTuple):
    circuit: Circuit[Gate]
    method: Method


@dataclass(frozen=True)
class SynthesisResult:
    circuit: QuantumCircuit
    """Only gates of the gate set. Its global phase makes it equal to the target, or as near as it comes."""
    depth: int
    fidelity: float
    """|tr(U†V)|² / 4ⁿ, measured on the circuit's matrix."""
    optimal: bool
    """True only if a complete search ruled out every smaller value of the objective."""
    lower_bound: int
    """The least value of the objective (depth, T-count or T-depth) that is not ruled out."""
    t_count: int = 0
    """The T and T† gates."""
    t_depth: int = 0
    """The most of them on any path through the circuit."""
    method: Method = "solver"
    """The route that made the circuit."""
