"""Operations as lists of small matrices. As for Qiskit's Operator, each means its matrix, or else its definition."""

import cmath
from collections.abc import Iterator, Sequence

import numpy as np
from qiskit.circuit import Barrier, ControlFlowOp, Delay, Gate, Operation, QuantumCircuit
from qiskit.circuit.library import PauliEvolutionGate, UnitaryGate
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Operator, SparseObservable, SparsePauliOp

from ..algebra.linalg import Matrix, Placed, product
from ..algebra.unitaries import MAX_MATRIX_QUBITS, check_width, checked_unitary
from ..errors import InvalidInputError
from .definitions import check_expansion

_SMALL = 3


def flatten(circuit: QuantumCircuit) -> list[Placed]:
    check_expansion(each.operation for each in circuit.data if not each.is_standard_gate())
    return list(_gates_in(circuit, range(circuit.num_qubits)))


def _gates_in(circuit: QuantumCircuit, qubits: Sequence[int]) -> Iterator[Placed]:
    if circuit.parameters:
        names = ", ".join(parameter.name for parameter in circuit.parameters)
        raise InvalidInputError(f"The target has unbound parameters ({names}); bind them with assign_parameters.")
    if circuit.global_phase:
        yield np.array([[cmath.exp(1j * float(circuit.global_phase))]]), ()
    place = dict(zip(circuit.qubits, qubits, strict=True))
    for instruction in circuit.data:
        on = tuple(place[qubit] for qubit in instruction.qubits)
        if instruction.is_standard_gate() and instruction.matrix is not None and len(on) <= _SMALL:
            matrix = np.ascontiguousarray(instruction.matrix)
            yield matrix if np.isfinite(matrix).all() else checked_unitary(matrix), on
        else:
            yield from gates_of(instruction.operation, on)


def has_own_matrix(operation: Operation) -> bool:
    return (
        hasattr(operation, "__array__") or getattr(type(operation), "to_matrix", Gate.to_matrix) is not Gate.to_matrix
    )


def definition_of(operation: Operation) -> QuantumCircuit | None:
    """None for an evolution whose terms do not commute, since Qiskit defines that by an approximate product formula."""
    if isinstance(operation, PauliEvolutionGate):
        parts = operation.operator if isinstance(operation.operator, list) else [operation.operator]
        terms = SparsePauliOp.sum(
            [
                SparsePauliOp.from_sparse_observable(each) if isinstance(each, SparseObservable) else each
                for each in parts
            ]
        ).simplify(atol=0, rtol=0)
        commute = all(terms.paulis.commutes(string).all() for string in terms.paulis)
        return PauliEvolutionGate(terms, operation.time).definition if commute else None
    if hasattr(operation, "to_circuit"):
        return operation.to_circuit()
    return None if isinstance(operation, UnitaryGate) else getattr(operation, "definition", None)


def _matrix_of(operation: Operation) -> Matrix:
    check_width(operation.num_qubits, MAX_MATRIX_QUBITS, f"decompose {operation.name!r} first")
    try:
        matrix = Operator(operation).data
    except QiskitError as error:
        raise _not_unitary(operation) from error
    return checked_unitary(matrix) if operation.num_qubits else np.asarray(matrix)


def _not_unitary(operation: Operation) -> InvalidInputError:
    return InvalidInputError(
        f"The target holds {operation.name!r}, which is not a unitary gate with a known matrix; remove it, or use "
        "QuokkaResynthesis, which works around such instructions."
    )


def gates_of(operation: Operation, qubits: tuple[int, ...]) -> Iterator[Placed]:
    if isinstance(operation, Barrier | Delay):
        return
    if operation.num_clbits or isinstance(operation, ControlFlowOp):
        raise _not_unitary(operation)
    has_matrix, width = has_own_matrix(operation), len(qubits)
    definition = None if has_matrix and width <= _SMALL else definition_of(operation)
    if definition is None:
        yield _matrix_of(operation), qubits
    elif has_matrix and width <= MAX_MATRIX_QUBITS:
        # Small gates make smaller formulas than one wide matrix, but the matrix has the last word.
        matrix, gates = _matrix_of(operation), list(_gates_in(definition, range(width)))
        if not np.allclose(product(gates, width), matrix, rtol=0, atol=1e-12):
            gates = [(matrix, tuple(range(width)))]
        yield from ((gate, tuple(qubits[place] for place in places)) for gate, places in gates)
    else:
        yield from _gates_in(definition, qubits)
