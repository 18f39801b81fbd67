"""Reads a caller's Clifford, linear function or circuit of Clifford gates as a tableau, with no dense matrix."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from qiskit.circuit import Operation, QuantumCircuit
from qiskit.circuit.library import LinearFunction
from qiskit.quantum_info import Clifford
from qiskit.synthesis.linear import check_invertible_binary_matrix

from ..algebra.linalg import Matrix, Placed, apply, compare
from ..algebra.pauli_basis import is_clifford
from ..algebra.tolerances import ROUNDING_INFIDELITY
from ..algebra.unitaries import MAX_SYNTHESIS_QUBITS, check_width
from ..errors import InvalidInputError
from ..ir.clifford import CliffordFrame
from ..ir.tableaus import widened
from .given import GivenUnitary, TargetLike

MAX_TABLEAU_QUBITS = 8


@dataclass(frozen=True)
class GivenClifford:
    circuit: QuantumCircuit
    gates: list[Placed]
    frame: CliffordFrame

    @property
    def width(self) -> int:
        return self.frame.width

    @cached_property
    def _probe(self) -> Matrix:
        """A generic state, on which only equal circuits agree."""
        state = np.random.default_rng(0).normal(size=(2**self.width, 2)).view(np.complex128)
        return state / np.linalg.norm(state)

    def compare(self, gates: Iterable[Placed]) -> tuple[float, float]:
        """The infidelity of these gates on one state, and the phase that brings them to the target."""
        return compare(apply(self.gates, self._probe, self.width), apply(gates, self._probe, self.width))

    def tableau_circuit(self) -> QuantumCircuit:
        """Qiskit's circuit for the tableau, which is short however long the given one is."""
        labels = [image.to_label(self.width) for image in (*self.frame.x_images, *self.frame.z_images)]
        signed = [label if label.startswith("-") else f"+{label}" for label in labels]
        return Clifford.from_dict(
            {"destabilizer": signed[: self.width], "stabilizer": signed[self.width :]}
        ).to_circuit()


def check_tableau(given: TargetLike) -> None:
    """Qiskit lets both kinds be made with no check."""
    if not isinstance(given, Clifford | LinearFunction):
        return
    check_width(given.num_qubits, MAX_TABLEAU_QUBITS, "use QuokkaResynthesis on a circuit that holds it")
    if isinstance(given, Clifford) and not given.is_unitary():
        raise InvalidInputError("The Clifford's tableau is not symplectic, so no circuit has it; check its rows.")
    if isinstance(given, LinearFunction) and not check_invertible_binary_matrix(given.linear):
        raise InvalidInputError("The LinearFunction's matrix has no inverse, so no circuit has it; check its rows.")


def read_clifford(given: QuantumCircuit | Operation) -> GivenClifford | None:
    """None if one of its gates is not a Clifford."""
    # Qiskit gives a Clifford the global phase of this circuit.
    target = GivenUnitary(given.to_circuit() if isinstance(given, Clifford) else given)
    assert target.circuit is not None
    frame = CliffordFrame.identity(target.width)
    known: dict[bytes, CliffordFrame | None] = {}
    for matrix, qubits in target.gates:
        if not qubits:
            continue
        if (key := matrix.tobytes()) not in known:
            is_exact = len(qubits) <= MAX_SYNTHESIS_QUBITS and is_clifford(matrix, ROUNDING_INFIDELITY)
            known[key] = CliffordFrame.from_matrix(matrix) if is_exact else None
        if (own := known[key]) is None:
            return None
        frame = frame.then(widened(own, qubits, target.width))
    return GivenClifford(target.circuit, target.gates, frame)
