"""A right, short circuit for a target that the optimal search did not reach."""

from collections.abc import Iterator
from typing import cast

from qiskit.circuit import QuantumCircuit
from qiskit.circuit.library import UnitaryGate

from ..algebra.linalg import compare
from ..construction.deep_exact import MAX_NARROW_QUBITS, peeled_circuit
from ..construction.exact_circuits import ExactCircuits
from ..construction.structure import structured_circuit
from ..errors import ImpossibleError, OutOfBudgetError
from ..frontend.given import GivenUnitary
from ..frontend.high_level import as_transpiled
from ..frontend.importing import Importer
from ..ir.budget import ErrorBudget
from ..ir.circuit import Circuit, Gate, are_all_gates, depth_of
from ..ir.coupling import Edges
from ..ir.operations import Barrier, Opaque, Operation
from ..kernels.packed import cost_of
from ..limits import Deadline
from ..options import SynthesisOptions
from ..passes.settings import LoweringSettings, Settings, run_all
from ..pipeline.efforts import EFFORTS
from ..pipeline.recipes import lowering_passes, shortening_passes
from ..pipeline.running import run_on_gates
from ..search.depth import Searcher
from ..search.normal_form import normal_forms_for, shortest_sequence
from .one_qubit import near_circuit
from .result import Found, Method

_EFFORT = EFFORTS[2]
_EFFORT_FOR_SEQUENCES = EFFORTS[1]  # they are in normal form, so little is left to gain


def lowered_circuit(
    circuit: QuantumCircuit, edges: Edges, epsilon: float, searcher: Searcher, deadline: Deadline
) -> Circuit[Gate] | None:
    """The circuit gate by gate. None if some gate has no circuit."""
    importer = Importer(as_transpiled, searcher.gate_set)
    settings = LoweringSettings(
        searcher,
        edges,
        deadline,
        width=circuit.num_qubits,
        budget=ErrorBudget.of_infidelity(epsilon),
        exact=ExactCircuits(searcher, deadline, approximates=epsilon > 0),
        define=importer.body_of,
    )
    try:
        lowered = run_all(lowering_passes(_EFFORT), importer.read(circuit), settings)
    except (ImpossibleError, OutOfBudgetError):
        return None
    gates = [each for each in lowered.operations if not _is_idle(each)]
    return Circuit(cast(list[Gate], gates), lowered.phase) if are_all_gates(gates) else None


def _is_idle(operation: Operation) -> bool:
    return isinstance(operation, Barrier) or (isinstance(operation, Opaque) and not operation.is_gate)


def _found(circuit: Circuit[Gate] | None, method: Method) -> Found | None:
    return Found(circuit, method) if circuit else None


def _from_matrix(target: GivenUnitary, edges: Edges, searcher: Searcher, deadline: Deadline) -> Found | None:
    exact = ExactCircuits(searcher, deadline)
    if target.width > MAX_NARROW_QUBITS and (circuit := exact.by_factors(target.matrix, edges, target.noise)):
        return Found(circuit, "factors")
    return _found(peeled_circuit(target.matrix, edges, searcher, deadline, target.noise), "peeling")


def fallback_candidates(
    target: GivenUnitary, edges: Edges, options: SynthesisOptions, searcher: Searcher, deadline: Deadline
) -> Iterator[Found | None]:
    exact = [_from_matrix(target, edges, searcher, deadline)]
    if target.circuit is not None:
        exact.append(_found(lowered_circuit(target.circuit, edges, 0, searcher, deadline), "lowering"))
    yield from exact
    if not options.approximates:
        return
    if target.width == 1:
        yield near_circuit(target.matrix, options, searcher, deadline)
        return
    if any(each and _infidelity(target, each.circuit, searcher) <= options.epsilon for each in exact):
        return
    if target.circuit is not None:
        yield _found(lowered_circuit(target.circuit, edges, options.epsilon, searcher, deadline), "lowering")
    is_long = target.circuit is None or len(target.gates) > 4**target.width
    # The decomposition of a generic wide matrix has too many rotations to be of use.
    if structured_circuit(target.matrix) if target.width > MAX_NARROW_QUBITS else is_long:
        whole = QuantumCircuit(target.width)
        whole.append(UnitaryGate(target.matrix), whole.qubits)
        yield _found(lowered_circuit(whole, edges, options.epsilon, searcher, deadline), "lowering")


def _infidelity(target: GivenUnitary, circuit: Circuit[Gate], searcher: Searcher) -> float:
    return compare(target.matrix, searcher.gate_set.matrix_of(circuit.operations, target.width))[0]


def shortened(found: Found, width: int, edges: Edges, searcher: Searcher, deadline: Deadline) -> Circuit[Gate]:
    circuit = found.circuit
    effort = _EFFORT_FOR_SEQUENCES if found.method in ("lattice", "gridsynth") else _EFFORT
    if width == 1 and (normal_forms := normal_forms_for(searcher.gate_set)):
        return Circuit(shortest_sequence([normal_forms.gates[gate.key] for gate in circuit.operations], normal_forms))
    return run_on_gates(shortening_passes(effort, searcher.gate_set), circuit, Settings(searcher, edges, deadline))


def fallback_circuit(
    target: GivenUnitary, edges: Edges, options: SynthesisOptions, searcher: Searcher, deadline: Deadline
) -> Found | None:
    """The shallowest of what peeling, the target's own gates and approximation give, each shortened and verified."""
    verified = []
    for found in filter(None, fallback_candidates(target, edges, options, searcher, deadline)):
        circuit = shortened(found, target.width, edges, searcher, deadline)
        is_accepted = options.max_depth is None or depth_of(circuit.operations) <= options.max_depth
        if is_accepted and _infidelity(target, circuit, searcher) <= options.tolerance:
            verified.append(Found(circuit, found.method))
    return min(verified, key=lambda each: cost_of(each.circuit, searcher.gate_set).rank("depth"), default=None)
