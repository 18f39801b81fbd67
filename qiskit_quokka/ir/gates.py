"""One gate of a gate set, and Qiskit's standard gates by name."""

from dataclasses import dataclass, field
from functools import cache, cached_property

from qiskit.circuit import CircuitInstruction, Gate
from qiskit.circuit.library import get_standard_gate_name_mapping

from ..algebra.linalg import Matrix, product
from ..algebra.pauli_basis import is_clifford
from ..errors import InvalidInputError, unknown_name

_NON_CLIFFORD_COST = 1000


@dataclass(frozen=True)
class Member:
    """``key`` is Qiskit's name for a standard gate, and has a '#' for any other."""

    key: str
    content: bytes
    gate: Gate = field(compare=False)
    matrix: Matrix = field(compare=False)

    @staticmethod
    def of(key: str, gate: Gate, matrix: Matrix) -> "Member":
        return Member(key, matrix.tobytes(), gate, matrix)

    @cached_property
    def is_clifford(self) -> bool:
        return is_clifford(self.matrix)

    @property
    def cost(self) -> int:
        return 1 if self.is_clifford else _NON_CLIFFORD_COST


@cache
def standard_gates() -> dict[str, Gate]:
    mapping = get_standard_gate_name_mapping()
    return {name: gate for name, gate in mapping.items() if isinstance(gate, Gate) and gate.num_qubits}


@cache
def standard_member(name: str) -> Member:
    if name not in standard_gates():
        raise unknown_name("gate", name, standard_gates())
    if standard_gates()[name].params:
        raise InvalidInputError(
            f"The gate {name!r} in gate_set takes an angle, so the set is not finite; give a Gate object with its "
            "angle, such as RZGate(pi / 8)."
        )
    gate = standard_gates()[name]
    # A circuit's own matrix, as the frontend reads it. That of ``to_matrix`` differs in the last digit.
    matrix = product([(CircuitInstruction(gate).matrix, range(gate.num_qubits))], gate.num_qubits)
    return Member.of(name, gate, matrix)


def is_standard(operation: Gate) -> bool:
    """True for Qiskit's own gate of that name, and false for a namesake."""
    known = standard_gates().get(getattr(operation, "name", ""))
    return known is not None and getattr(operation, "base_class", None) is known.base_class
