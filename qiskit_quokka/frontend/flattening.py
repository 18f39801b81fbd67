"""Operations as lists of small matrices. As for Qiskit's Operator, each means its matrix, or else its definition."""

import cmath
from collections.abc import Iterator, Sequence

import numpy as np
from qiskit import circuit as qk
from qiskit.circuit.library import IntegerComparatorGate, PauliEvolutionGate, UnitaryGate
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Operator, SparseObservable, SparsePauliOp

from ..algebra.linalg import Matrix, Placed, product
from ..algebra.unitaries import MAX_MATRIX_QUBITS, check_width, checked_unitary
from ..errors import InvalidInputError
from ..ir.circuit import Circuit, Gate, Wires
from ..ir.gates import standard_member
from ..ir.operations import ControlFlow, Fence, MatrixGate, Operation, PauliRotation
from .importing import Importer

MAX_SMALL_QUBITS = 3
"""The most qubits of a gate that is always passed on as its matrix."""

_MAX_COMPARATOR_QUBITS = 12

_DEFINITION_ENTRY = 1e-12
"""How far the product of a definition, which may have thousands of gates, is from its gate's matrix by rounding."""


def flatten(circuit: qk.QuantumCircuit) -> list[Placed]:
    _check_bound(circuit)
    importer = Importer(_meaning)
    return list(_flattened(importer.read(circuit), range(circuit.num_qubits), importer))


def gates_of(source: qk.Operation, qubits: Wires) -> Iterator[Placed]:
    return _opened(source, qubits, Importer(_meaning))


def standard_matrix(operation: Operation) -> Matrix | None:
    """That of one of Qiskit's standard gates, with its angles bound. Qiskit gives it, and not the import."""
    if isinstance(operation, Gate):
        return standard_member(operation.key).matrix
    if isinstance(operation, PauliRotation) or (isinstance(operation, MatrixGate) and not operation.has_given_entries):
        return np.ascontiguousarray(qk.CircuitInstruction(operation.source).matrix)
    return None


def phase_gate(angle: float) -> Placed:
    """A global phase, as a matrix on no qubits."""
    return np.array([[cmath.exp(1j * angle)]]), ()


def is_idle(source: qk.Operation) -> bool:
    return isinstance(source, qk.Barrier | qk.Delay)


def _check_bound(circuit: qk.QuantumCircuit) -> None:
    if circuit.parameters:
        names = ", ".join(parameter.name for parameter in circuit.parameters)
        raise InvalidInputError(f"The target has unbound parameters ({names}); bind them with assign_parameters.")


def _meaning(source: qk.Operation) -> qk.QuantumCircuit | None:
    if source.num_clbits or (has_own_matrix(source) and source.num_qubits <= MAX_SMALL_QUBITS):
        return None
    if isinstance(source, IntegerComparatorGate):  # its definition has a gate for each number that passes
        check_width(source.num_qubits, _MAX_COMPARATOR_QUBITS, f"transpile {source.name!r} first")
    if (definition := definition_of(source)) is not None:
        _check_bound(definition)
    return definition


def _flattened(circuit: Circuit, qubits: Sequence[int], importer: Importer) -> Iterator[Placed]:
    if circuit.phase:
        yield phase_gate(circuit.phase)
    for operation in circuit.operations:
        if (matrix := standard_matrix(operation)) is not None:
            yield matrix, tuple([qubits[wire] for wire in operation.wires])
            continue
        source = source_of(operation)
        if isinstance(operation, ControlFlow) or isinstance(source, qk.Store) or source.num_clbits:
            raise _not_unitary(source)
        yield from _opened(source, tuple(qubits[wire] for wire in operation.wires), importer)


def source_of(operation: Operation) -> qk.Operation:
    """For what has no ``standard_matrix``."""
    assert not isinstance(operation, Gate | Fence)
    return operation.source


def _opened(source: qk.Operation, qubits: Wires, importer: Importer) -> Iterator[Placed]:
    if is_idle(source):
        return
    body, width = importer.body_of(source), len(qubits)
    if body is None:
        yield _matrix_of(source), qubits
    elif has_own_matrix(source) and width <= MAX_MATRIX_QUBITS:
        # Small gates make smaller formulas than one wide matrix, but the matrix has the last word.
        matrix, gates = _matrix_of(source), list(_flattened(body, range(width), importer))
        if not np.allclose(product(gates, width), matrix, rtol=0, atol=_DEFINITION_ENTRY):
            gates = [(matrix, tuple(range(width)))]
        yield from ((gate, tuple(qubits[place] for place in places)) for gate, places in gates)
    else:
        yield from _flattened(body, qubits, importer)


def has_own_matrix(operation: qk.Operation) -> bool:
    return (
        hasattr(operation, "__array__")
        or getattr(type(operation), "to_matrix", qk.Gate.to_matrix) is not qk.Gate.to_matrix
    )


def definition_of(operation: qk.Operation) -> qk.QuantumCircuit | None:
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


def _matrix_of(operation: qk.Operation) -> Matrix:
    check_width(operation.num_qubits, MAX_MATRIX_QUBITS, f"decompose {operation.name!r} first")
    try:
        matrix = Operator(operation).data
    except QiskitError as error:
        raise _not_unitary(operation) from error
    return checked_unitary(matrix) if operation.num_qubits else np.asarray(matrix)


def _not_unitary(operation: qk.Operation) -> InvalidInputError:
    return InvalidInputError(
        f"The target holds {operation.name!r}, which is not a unitary gate with a known matrix; remove it, or use "
        "QuokkaResynthesis, which works around such instructions."
    )
