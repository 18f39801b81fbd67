"""What Qiskit's transpiler makes of an operation: its high-level synthesis, or else its definition."""

import contextlib
from functools import cache

from qiskit.circuit import ControlledGate, Operation, QuantumCircuit
from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.exceptions import QiskitError
from qiskit.transpiler import OptimizationMetric
from qiskit.transpiler.passes import HighLevelSynthesis
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPluginManager

from ..ir.gates import standard_gates
from .definitions import has_parameters, is_from_library


@cache
def _abstract_names() -> frozenset[str]:
    return frozenset(HighLevelSynthesisPluginManager().op_names())


@cache
def _synthesis() -> HighLevelSynthesis:
    names = [name for name, gate in standard_gates().items() if gate.num_qubits <= 3]
    return HighLevelSynthesis(
        basis_gates=[*names, "unitary", "mcx", "mcmt"],
        equivalence_library=SessionEquivalenceLibrary,
        qubits_initially_zero=False,
        optimization_metric=OptimizationMetric.COUNT_T,
    )


def as_transpiled(operation: Operation) -> QuantumCircuit | None:
    is_abstract = is_from_library(operation) and operation.name in _abstract_names()
    # Qiskit's synthesis of MCMTGate is wrong for some base gates.
    if is_abstract and not isinstance(operation, ControlledGate):
        circuit = QuantumCircuit(operation.num_qubits)
        circuit.append(operation, circuit.qubits)
        with contextlib.suppress(QiskitError):
            return _synthesis()(circuit)
    try:
        return getattr(operation, "definition", None)
    except (QiskitError, TypeError):
        if has_parameters(operation):
            return None  # some gates have a definition only once they are bound
        raise
