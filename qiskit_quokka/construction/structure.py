"""A circuit of small gates for a wide matrix that need not be exact, where its structure gives one."""

from qiskit.circuit import QuantumCircuit
from qiskit.circuit.library import UnitaryGate

from ..algebra.linalg import Matrix, compare, qubit_count
from ..algebra.tolerances import ROUNDING_INFIDELITY
from ..frontend.gate_sets import circuit_of
from ..frontend.given import GivenUnitary
from ..ir.circuit import Gate
from ..ir.core import CORE, GATES_FOR
from .cliffords import tableau_gates
from .factors import tensor_factors
from .phase_polynomial import as_monomial, parity_phases


def structured_circuit(matrix: Matrix) -> QuantumCircuit | None:
    """Its tensor factors, or the phase polynomial of a diagonal times an affine permutation. The phase is right."""
    width = qubit_count(matrix)
    circuit = QuantumCircuit(width)

    def add(steps: list[Gate]) -> None:
        circuit.compose(circuit_of(CORE, steps, width, 0.0), inplace=True)

    if len(factors := tensor_factors(matrix, ROUNDING_INFIDELITY)) > 1:
        for factor in factors:
            circuit.append(UnitaryGate(factor.matrix, check_input=False), factor.qubits)
        return circuit
    monomial = as_monomial(matrix, ROUNDING_INFIDELITY)
    if monomial is None:
        return None
    for phase in parity_phases(monomial):
        add(phase.gates)
        if phase.eighths is None:
            circuit.p(phase.angle, phase.qubit)
        else:
            add([Gate(key, (phase.qubit,)) for key in GATES_FOR[phase.eighths]])
    add(tableau_gates(monomial.permutation))
    circuit.global_phase = compare(matrix, GivenUnitary(circuit).matrix)[1]
    return circuit
