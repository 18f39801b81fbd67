"""A circuit of small gates for a wide matrix that need not be exact, where its structure gives one."""

from qiskit.circuit.library import UnitaryGate

from ..algebra.linalg import Matrix, compare, product, qubit_count
from ..algebra.tolerances import ROUNDING_INFIDELITY
from ..ir.circuit import Circuit, Gate
from ..ir.core import CORE, GATES_FOR
from ..ir.operations import MatrixGate, PauliRotation
from ..ir.pauli import PauliString
from .cliffords import tableau_gates
from .factors import Factor, tensor_factors
from .phase_polynomial import as_monomial, parity_phases


def structured_circuit(matrix: Matrix) -> Circuit | None:
    """Its tensor factors, or the phase polynomial of a diagonal times an affine permutation. The phase is right."""
    if len(factors := tensor_factors(matrix, ROUNDING_INFIDELITY)) > 1:
        return Circuit([_as_gate(factor) for factor in factors])
    monomial = as_monomial(matrix, ROUNDING_INFIDELITY)
    if monomial is None:
        return None
    operations: list[Gate | PauliRotation] = []
    for phase in parity_phases(monomial):
        operations += phase.gates
        if phase.eighths is None:
            operations.append(PauliRotation((phase.qubit,), PauliString.from_label("Z"), phase.angle))
        else:
            operations += [Gate(key, (phase.qubit,)) for key in GATES_FOR[phase.eighths]]
    operations += tableau_gates(monomial.permutation)
    placed = (
        (CORE.by_key[each.key].matrix if isinstance(each, Gate) else each.matrix, each.wires) for each in operations
    )
    return Circuit(operations, compare(matrix, product(placed, qubit_count(matrix)))[1])


def _as_gate(factor: Factor) -> MatrixGate:
    source = UnitaryGate(factor.matrix, check_input=False)
    return MatrixGate(factor.qubits, factor.matrix, has_given_entries=True, source=source)
