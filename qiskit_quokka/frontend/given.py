"""What a caller gives as a unitary, held as gates or as a matrix."""

from functools import cached_property
from typing import Any, TypeAlias

from qiskit.circuit import Gate, Operation, QuantumCircuit
from qiskit.circuit.library import UnitaryGate
from qiskit.quantum_info import Operator

from ..algebra.linalg import Matrix, Placed, product, qubit_count
from ..algebra.tolerances import PRODUCT_ENTRY
from ..algebra.unitaries import checked_unitary, noise_of
from ..errors import InvalidInputError
from .flattening import flatten

TargetLike: TypeAlias = QuantumCircuit | Gate | Operator | Any


class GivenUnitary:
    """``circuit`` is None if a matrix was given."""

    def __init__(self, given: TargetLike) -> None:
        self.circuit: QuantumCircuit | None = None
        if isinstance(given, Operation):
            self.circuit = QuantumCircuit(given.num_qubits, given.num_clbits)
            self.circuit.append(given, self.circuit.qubits, self.circuit.clbits)
        elif isinstance(given, QuantumCircuit):
            self.circuit = given
        if self.circuit is None:
            self._entries = given.data if isinstance(given, Operator) else given
            self.matrix = checked_unitary(self._entries)
        self.width: int = qubit_count(self.matrix) if self.circuit is None else self.circuit.num_qubits
        if self.width == 0:
            raise InvalidInputError("The target has no qubits; give it one at least.")

    @cached_property
    def gates(self) -> list[Placed]:
        if self.circuit is None:
            return [(self.matrix, tuple(range(self.width)))]
        return flatten(self.circuit)

    @cached_property
    def matrix(self) -> Matrix:
        return checked_unitary(product(self.gates, self.width))

    @cached_property
    def noise(self) -> float:
        """How far the matrix's entries may be from what was meant."""
        if self.circuit is None:
            return noise_of(self._entries)
        typed = [each.operation for each in self.circuit.data if isinstance(each.operation, UnitaryGate)]
        return max(PRODUCT_ENTRY, sum(noise_of(gate.to_matrix()) for gate in typed))

    @property
    def inverse_gates(self) -> list[Placed]:
        return [(matrix.conj().T, qubits) for matrix, qubits in reversed(self.gates)]
