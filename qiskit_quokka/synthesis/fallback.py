"""A right, short word for a target that the optimal search did not reach."""

from collections.abc import Iterator

from qiskit.circuit import Barrier, Delay, QuantumCircuit
from qiskit.circuit.library import UnitaryGate

from ..approximation.budget import Piece, approximate, past_the_search
from ..approximation.rotation_runs import Inexact
from ..construction.deep_exact import MAX_PEELED_QUBITS, peeled_word
from ..construction.exact_words import ExactWords
from ..errors import ImpossibleError, OutOfBudgetError
from ..limits import Deadline
from ..lowering.instructions import Lowering
from ..model.coupling import Edges
from ..model.linalg import compare
from ..model.target import Target
from ..model.words import Word, are_all_gates, depth_of
from ..options import SynthesisOptions
from ..rewriting.efforts import EFFORTS
from ..rewriting.shortening import shorten
from ..search.depth import Searcher

_EFFORT = EFFORTS[2]


def lowered_word(
    circuit: QuantumCircuit, edges: Edges, epsilon: float, searcher: Searcher, deadline: Deadline
) -> Word | None:
    """The circuit gate by gate. None if some gate has no word."""
    inexact = Inexact() if epsilon else None
    lowering = Lowering(ExactWords(searcher, deadline), circuit.num_qubits, edges, inexact)
    lowering.add_circuit(circuit, range(circuit.num_qubits + circuit.num_clbits))
    idle = {key for key, operation in lowering.fixed.items() if isinstance(operation, Barrier | Delay)}
    piece = Piece(Word([step for step in lowering.steps if step.key not in idle], lowering.phase), edges)
    try:
        if inexact:
            approximate([piece], inexact, epsilon, searcher, _EFFORT, deadline)
    except (ImpossibleError, OutOfBudgetError):
        return None
    return piece.word if are_all_gates(piece.word.steps) else None


def _candidates(
    target: Target, edges: Edges, options: SynthesisOptions, searcher: Searcher, deadline: Deadline
) -> Iterator[Word | None]:
    exact = [peeled_word(target.matrix, edges, searcher, deadline, target.noise)]
    if target.circuit is not None:
        exact.append(lowered_word(target.circuit, edges, 0, searcher, deadline))
    yield from exact
    if not options.approximates:
        return
    if target.width == 1:
        yield past_the_search(target.matrix, options.epsilon, searcher, deadline)
        return
    if target.circuit is not None and not any(exact):
        yield lowered_word(target.circuit, edges, options.epsilon, searcher, deadline)
    is_long = target.circuit is None or len(target.gates) > 4**target.width
    if target.width <= MAX_PEELED_QUBITS and is_long and not any(exact):
        yield lowered_word(UnitaryGate(target.matrix).definition, edges, options.epsilon, searcher, deadline)


def fallback_word(
    target: Target, edges: Edges, options: SynthesisOptions, searcher: Searcher, deadline: Deadline
) -> Word | None:
    """The shallowest of what peeling, the target's own gates and approximation give, each shortened and verified."""
    verified = []
    for word in filter(None, _candidates(target, edges, options, searcher, deadline)):
        steps = shorten(word, edges, searcher, _EFFORT, deadline).word.steps
        infidelity, phase = compare(target.matrix, searcher.gate_set.matrix_of(steps, target.width))
        if infidelity <= options.tolerance:
            verified.append(Word(steps, phase))
    return min(verified, key=lambda w: (depth_of(w.steps), searcher.gate_set.costly_gates(w.steps)), default=None)
