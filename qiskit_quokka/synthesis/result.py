"""What :func:`synthesize` returns."""

from dataclasses import dataclass

from qiskit.circuit import QuantumCircuit


@dataclass(frozen=True)
class SynthesisResult:
    circuit: QuantumCircuit
    """Only gates of the gate set. Its global phase makes it equal to the target, or as near as it comes."""
    depth: int
    fidelity: float
    """|tr(U†V)|² / 4ⁿ, measured on the circuit's matrix."""
    optimal: bool
    """True only if the solver ruled out every smaller depth."""
    lower_bound: int
    """The least depth that is not ruled out."""
