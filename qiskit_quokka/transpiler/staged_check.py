"""``verify`` in the preset, where other passes run before and after the one that hands over its steps."""

from dataclasses import replace

from qiskit.circuit import QuantumCircuit
from qiskit.converters import circuit_to_dag
from qiskit.passmanager import PropertySet
from qiskit.transpiler import TranspileLayout

from ..equivalence.comparison import Finding
from ..equivalence.steps.context import DIFFERENT
from ..equivalence.steps.verdict import NOT_CHECKED, Evidence, compare_wholes, verdict_of
from ..equivalence.steps.walk import Measured, total_of

_EVIDENCE = "quokka_evidence"
_ERRORS = {Finding.EQUIVALENT: 0.0, Finding.DIFFERENT: DIFFERENT, Finding.NOT_SHOWN: None}


def _with_elided_swaps(circuit: QuantumCircuit, properties: PropertySet) -> QuantumCircuit:
    if (permutation := properties["virtual_permutation_layout"]) is None:
        return circuit.copy()
    indices, permutation = {qubit: index for index, qubit in enumerate(circuit.qubits)}, permutation.copy()
    own = {"original_qubit_indices": indices, "num_input_qubits": len(permutation)}
    empty = circuit_to_dag(circuit.copy_empty_like())
    laid_out = circuit.copy()
    laid_out._layout = TranspileLayout.from_property_set(  # noqa: SLF001 (it has no setter)
        empty, PropertySet(own, virtual_permutation_layout=permutation)
    )
    return laid_out


def keep_evidence(properties: PropertySet, evidence: Evidence) -> str:
    """The verdict waits for the last stage."""
    given, result = (_with_elided_swaps(each, properties) for each in (evidence.given, evidence.result))
    properties[_EVIDENCE] = replace(evidence, given=given, result=result)
    return NOT_CHECKED


def _between(a: QuantumCircuit, b: QuantumCircuit, clean: tuple[int, ...], name: str) -> Measured:
    is_unchanged = a.layout is None and b.layout is None and a == b
    return Measured(0.0 if is_unchanged else _ERRORS[compare_wholes(a, b, clean)], name)


def verdict_of_stages(
    given: QuantumCircuit, result: QuantumCircuit, properties: PropertySet, all_start_at_zero: bool
) -> str:
    """What the other passes did must be exact."""
    report, evidence = properties["quokka"] or {}, properties.pop(_EVIDENCE, None)
    width = given.num_qubits + report.get("ancillas_used", 0)
    own_zeros = tuple(range(given.num_qubits)) if all_start_at_zero else ()
    # The device's other qubits are in 0 too.
    clean = tuple(range(result.num_qubits) if all_start_at_zero else range(given.num_qubits, width))
    if evidence is None:  # in a basis with rotations
        found = Measured(None, "Qiskit's pipeline")
    else:
        parts = [
            _between(given, evidence.given, own_zeros, "the init stage"),
            evidence.found,
            _between(evidence.result, result, clean, "layout, routing or a later stage"),
        ]
        found = total_of(parts, "the pipeline")
    return verdict_of(Evidence(given, result, clean, report.get("infidelity_bound", 0.0), found))
