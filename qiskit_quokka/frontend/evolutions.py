"""Reads an evolution under a sum of Pauli strings as the rotations of its product formula."""

import math

from qiskit.circuit import Operation, ParameterExpression
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.synthesis import LieTrotter, QDrift, SuzukiTrotter

from ..ir.circuit import Circuit
from ..ir.operations import PauliRotation
from ..ir.pauli import PauliString


def product_formula(operation: Operation) -> Circuit | None:
    """The terms, order and phase that Qiskit's transpiler gives it.

    None unless it is an evolution by Lie's or Suzuki's formula, whose terms are Pauli strings with finite angles.
    """
    if type(operation) is not PauliEvolutionGate or type(operation.synthesis) not in (LieTrotter, SuzukiTrotter):
        return None
    formula = operation.synthesis
    if formula.insert_barriers or formula._atomic_evolution is not None:  # noqa: SLF001 (it has no public name)
        return None
    rotations: list[PauliRotation] = []
    strings: dict[str, PauliString] = {}
    phase = 0.0
    for letters, qubits, angle in formula.expand(operation):
        if isinstance(angle, ParameterExpression) or not math.isfinite(angle) or not set(letters) <= set("XYZ"):
            return None
        if not letters:
            phase -= float(angle) / 2
            continue
        if letters not in strings:
            strings[letters] = PauliString.from_label(letters[::-1])
        rotations.append(PauliRotation(tuple(map(int, qubits)), strings[letters], float(angle)))
    return Circuit(rotations, phase)


def evolution_rotations(gate: PauliEvolutionGate) -> int:
    """About how many its formula has, without listing them."""
    operators = gate.operator if isinstance(gate.operator, list) else [gate.operator]
    reps, order = getattr(gate.synthesis, "reps", 1), getattr(gate.synthesis, "order", 1)
    if isinstance(gate.synthesis, QDrift) and isinstance(gate.time, float) and math.isfinite(gate.time):
        norm = float(sum(abs(each) for operator in operators for each in operator.coeffs))
        return math.ceil(2 * (norm * gate.time) ** 2 * reps)
    stages = 1 if order == 1 else 2 * 5 ** (order // 2 - 1)
    return int(sum(len(operator.coeffs) for operator in operators) * stages * reps)
