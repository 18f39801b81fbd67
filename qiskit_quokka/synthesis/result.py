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
    """What :func:`synthesize` returns: a circuit, its costs, and what was proven about it.

    Attributes:
        circuit: Only gates of the gate set. Its global phase makes it equal to the target, or as near as it comes.
        depth: The circuit's depth.
        fidelity: ``|tr(U†V)|² / 4ⁿ``, measured on the circuit's matrix.
        optimal: True only if a complete search ruled out every smaller value of the objective.
        lower_bound: The least value of the objective (depth, T-count or T-depth) that is not ruled out.
        t_count: The T and T† gates.
        t_depth: The most of them on any path through the circuit.
        method: The name of the method that made the circuit, such as "solver" or "lattice".

    Example:
        >>> from qiskit.circuit.library import SwapGate
        >>> from qiskit_quokka import synthesize
        >>> result = synthesize(SwapGate())
        >>> dict(result.circuit.count_ops()), result.lower_bound, result.optimal
        ({'cx': 3}, 3, True)
    """

    circuit: QuantumCircuit
    depth: int
    fidelity: float
    optimal: bool
    lower_bound: int
    t_count: int = 0
    t_depth: int = 0
    method: Method = "solver"
