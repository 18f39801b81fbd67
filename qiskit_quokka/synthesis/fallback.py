"""A right, short word for a target that the optimal search did not reach."""

import math
from collections.abc import Iterator

from qiskit.circuit import Barrier, Delay, QuantumCircuit
from qiskit.circuit.library import UnitaryGate

from ..algebra.linalg import compare
from ..construction.deep_exact import MAX_NARROW_QUBITS, peeled_circuit
from ..construction.exact_circuits import ExactCircuits
from ..construction.structure import structured_circuit
from ..errors import ImpossibleError, OutOfBudgetError
from ..frontend.given import GivenUnitary
from ..frontend.instructions import Lowering
from ..ir.circuit import Circuit, Gate, are_all_gates, depth_of
from ..ir.coupling import Edges
from ..limits import Deadline
from ..options import SynthesisOptions
from ..passes.approximation.approximate import Allowance, approximate
from ..passes.approximation.inexact import Inexact, Piece
from ..pipeline.efforts import EFFORTS
from ..pipeline.shortening import shorten
from ..search.depth import Searcher
from ..search.normal_form import normal_forms_for, shortest_sequence
from .one_qubit import near_circuit
from .result import Found, Method

_EFFORT = EFFORTS[2]
_EFFORT_FOR_NEAR_WORDS = EFFORTS[1]  # they are in normal form, so little is left to gain


def lowered_circuit(
    circuit: QuantumCircuit, edges: Edges, epsilon: float, searcher: Searcher, deadline: Deadline
) -> Circuit[Gate] | None:
    """The circuit gate by gate. None if some gate has no word."""
    inexact = Inexact() if epsilon else None
    lowering = Lowering(ExactCircuits(searcher, deadline, approximates=epsilon > 0), circuit.num_qubits, edges, inexact)
    lowering.add_circuit(circuit, range(circuit.num_qubits + circuit.num_clbits))
    idle = {key for key, operation in lowering.fixed.items() if isinstance(operation, Barrier | Delay)}
    piece = Piece(
        Circuit([step for step in lowering.steps if step.key not in idle], lowering.phase), edges, lost=lowering.lost
    )
    try:
        if inexact:
            approximate([piece], inexact, Allowance(math.sqrt(epsilon)), searcher, _EFFORT, deadline)
    except (ImpossibleError, OutOfBudgetError):
        return None
    return piece.word if are_all_gates(piece.word.operations) else None


def _found(word: Circuit[Gate] | None, method: Method) -> Found | None:
    return Found(word, method) if word else None


def _from_matrix(target: GivenUnitary, edges: Edges, searcher: Searcher, deadline: Deadline) -> Found | None:
    words = ExactCircuits(searcher, deadline)
    if target.width > MAX_NARROW_QUBITS and (word := words.by_factors(target.matrix, edges, target.noise)):
        return Found(word, "factors")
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
    if target.width > MAX_NARROW_QUBITS:
        if parts := structured_circuit(target.matrix):
            yield _found(lowered_circuit(parts, edges, options.epsilon, searcher, deadline), "lowering")
    elif is_long:
        whole = QuantumCircuit(target.width)
        whole.append(UnitaryGate(target.matrix), whole.qubits)
        yield _found(lowered_circuit(whole, edges, options.epsilon, searcher, deadline), "lowering")


def _infidelity(target: GivenUnitary, word: Circuit[Gate], searcher: Searcher) -> float:
    return compare(target.matrix, searcher.gate_set.matrix_of(word.operations, target.width))[0]


def _shortened(found: Found, width: int, edges: Edges, searcher: Searcher, deadline: Deadline) -> Circuit[Gate]:
    word = found.circuit
    effort = _EFFORT_FOR_NEAR_WORDS if found.method in ("lattice", "gridsynth") else _EFFORT
    if width == 1 and (normal_forms := normal_forms_for(searcher.gate_set)):
        return Circuit(shortest_sequence([normal_forms.gates[step.key] for step in word.operations], normal_forms))
    return shorten(word, edges, searcher, effort, deadline).word


def fallback_circuit(
    target: GivenUnitary, edges: Edges, options: SynthesisOptions, searcher: Searcher, deadline: Deadline
) -> Found | None:
    """The shallowest of what peeling, the target's own gates and approximation give, each shortened and verified."""
    verified = []
    for found in filter(None, fallback_candidates(target, edges, options, searcher, deadline)):
        word = _shortened(found, target.width, edges, searcher, deadline)
        is_accepted = options.max_depth is None or depth_of(word.operations) <= options.max_depth
        if is_accepted and _infidelity(target, word, searcher) <= options.tolerance:
            verified.append(Found(word, found.method))
    costly_gates = searcher.gate_set.costly_gates
    return min(
        verified,
        key=lambda each: (depth_of(each.circuit.operations), costly_gates(each.circuit.operations)),
        default=None,
    )
