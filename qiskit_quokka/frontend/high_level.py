"""What Qiskit's transpiler makes of an operation: its high-level synthesis, or else its definition."""

import contextlib
from functools import cache

from qiskit.circuit import AnnotatedOperation, ControlledGate, Gate, Operation, QuantumCircuit
from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.exceptions import QiskitError
from qiskit.transpiler import OptimizationMetric
from qiskit.transpiler.passes import HighLevelSynthesis
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPluginManager

from ..ir.gates import standard_gates
from .definitions import has_parameters, holding, is_from_library
from .modifiers import is_controlled_standard_gate, resolved
from .rounded_definitions import with_rounding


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
    if isinstance(operation, AnnotatedOperation) and not is_controlled_standard_gate(operation):
        return resolved(operation, as_transpiled)
    is_abstract = is_from_library(operation) and operation.name in _abstract_names()
    # Qiskit's synthesis of MCMTGate is wrong for some base gates.
    if is_abstract and not isinstance(operation, ControlledGate):
        with contextlib.suppress(QiskitError):
            return _synthesis()(holding(operation))
    try:
        definition = getattr(operation, "definition", None)
    except (QiskitError, TypeError):
        if has_parameters(operation):
            return None  # some gates have a definition only once they are bound
        raise
    return _by_equivalence(operation) if definition is None else with_rounding(operation, definition)


def _by_equivalence(operation: Operation, opened: frozenset[str] = frozenset()) -> QuantumCircuit | None:
    """The first of its circuits in the session's library that leads to defined gates, and not round in a circle."""
    if not isinstance(operation, Gate) or operation.name in opened or operation.name in standard_gates():
        return None
    for entry in SessionEquivalenceLibrary.get_entry(operation):
        circuit = entry.copy_empty_like()
        for instruction in entry.data:
            part = instruction.operation
            if is_from_library(part) or part.definition is not None:
                circuit.append(instruction)
            elif (inner := _by_equivalence(part, opened | {operation.name})) is not None:
                circuit.compose(inner, instruction.qubits, inplace=True)
            else:
                break
        else:
            return circuit
    return None
