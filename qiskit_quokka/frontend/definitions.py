"""Limits on gates that are defined by other gates. Forty definitions that each call the last one twice make 10¹²."""

from collections.abc import Callable, Iterable

from qiskit.circuit import AnnotatedOperation, Operation, ParameterExpression, PowerModifier, QuantumCircuit
from qiskit.circuit.library import PauliEvolutionGate

from ..errors import InvalidInputError
from .evolutions import evolution_rotations

MAX_EXPANDED_GATES = 10_000_000
MAX_NESTING = 200

Meaning = Callable[[Operation], QuantumCircuit | None]
"""The circuit that an operation stands for, if it has one."""


def holding(operation: Operation) -> QuantumCircuit:
    circuit = QuantumCircuit(operation.num_qubits, operation.num_clbits)
    circuit.append(operation, circuit.qubits, circuit.clbits, copy=False)
    return circuit


def is_from_library(operation: Operation) -> bool:
    """True for Qiskit's own operations, and false for a user's or a file's, whatever their names."""
    module = getattr(operation, "base_class", type(operation)).__module__ or ""
    is_listed = module.startswith(("qiskit.circuit.library", "qiskit.quantum_info"))
    return is_listed or isinstance(operation, AnnotatedOperation)


def has_parameters(operation: Operation) -> bool:
    """Qiskit's ``is_parameterized`` misses those of a controlled gate, which its base gate holds."""
    return any(
        isinstance(value, ParameterExpression) and value.parameters for value in getattr(operation, "params", ())
    )


def check_expansion(operations: Iterable[Operation], repeats_powers: bool = False) -> None:
    """Quick however large the expansion is, since it opens definitions of one name and length only once."""
    known: dict[tuple[str, int], tuple[int, int]] = {}

    def measure(operation: Operation, level: int) -> tuple[int, int]:
        """The gates that it expands to, and the levels of definitions that it holds."""
        if isinstance(operation, AnnotatedOperation):
            size, levels = measure(operation.base_op, level)
            for modifier in operation.modifiers:
                if repeats_powers and isinstance(modifier, PowerModifier) and modifier.power % 1 == 0:
                    size *= max(1, abs(int(modifier.power)))
            return size, levels
        if isinstance(operation, PauliEvolutionGate):
            return max(1, evolution_rotations(operation)), 0
        definition = None if is_from_library(operation) else getattr(operation, "definition", None)
        if definition is None:
            return 1, 0
        key = (operation.name, len(definition.data))
        if key not in known and level < MAX_NESTING:
            parts = [
                (1, 0) if each.is_standard_gate() else measure(each.operation, level + 1) for each in definition.data
            ]
            known[key] = max(1, sum(size for size, _ in parts)), 1 + max((levels for _, levels in parts), default=0)
        if key not in known or level + known[key][1] > MAX_NESTING:
            raise InvalidInputError(
                f"The definition of {operation.name!r} is nested past the limit of {MAX_NESTING} levels; flatten it."
            )
        return known[key]

    total = 0
    for operation in operations:
        total += measure(operation, 0)[0]
        if total > MAX_EXPANDED_GATES:
            raise InvalidInputError(
                f"With {operation.name!r}, the defined gates expand to {total}, past the limit of "
                f"{MAX_EXPANDED_GATES}; optimise the definitions one at a time, or count the cost with estimate."
            )
