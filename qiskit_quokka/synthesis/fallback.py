"""A right, short word for a target that the optimal search did not reach."""

from collections.abc import Iterator

from qiskit.circuit import QuantumCircuit
from qiskit.circuit.library import UnitaryGate

from ..encoding.target import Target
from ..errors import ImpossibleError, OutOfBudgetError
from ..linalg import compare
from ..options import Edges, SynthesisOptions
from .approximation import Piece, approximate, past_the_search
from .deep_exact import MAX_PEELED_QUBITS, peeled_word
from .exact_words import ExactWords
from .lowering import Lowering
from .rewriting.optimiser import Optimiser
from .rotation_runs import Inexact
from .words import Word, costly_gates, depth_of, is_fixed


def lowered_word(circuit: QuantumCircuit, edges: Edges, epsilon: float, optimiser: Optimiser) -> Word | None:
    """The circuit gate by gate. None if some gate has no word."""
    inexact = Inexact() if epsilon else None
    lowering = Lowering(ExactWords(optimiser), circuit.num_qubits, edges, inexact)
    lowering.add_circuit(circuit, range(circuit.num_qubits + circuit.num_clbits))
    idle = {key for key, operation in lowering.fixed.items() if operation.name in ("barrier", "delay")}
    piece = Piece(Word([step for step in lowering.steps if step[0] not in idle], lowering.phase), edges)
    try:
        if inexact:
            approximate([piece], inexact, epsilon, optimiser)
    except (ImpossibleError, OutOfBudgetError):
        return None
    return None if any(is_fixed(key) for key, _ in piece.word.steps) else piece.word


def _candidates(target: Target, edges: Edges, options: SynthesisOptions, optimiser: Optimiser) -> Iterator[Word | None]:
    exact = [peeled_word(target.matrix, edges, optimiser)]
    if target.circuit is not None:
        exact.append(lowered_word(target.circuit, edges, 0, optimiser))
    yield from exact
    if not options.approximates:
        return
    if target.width == 1:
        yield past_the_search(target.matrix, options.epsilon, optimiser)
        return
    if target.circuit is not None and not any(exact):
        yield lowered_word(target.circuit, edges, options.epsilon, optimiser)
    is_long = target.circuit is None or len(target.gates) > 4**target.width
    if target.width <= MAX_PEELED_QUBITS and is_long and not any(exact):
        yield lowered_word(UnitaryGate(target.matrix).definition, edges, options.epsilon, optimiser)


def fallback_word(target: Target, edges: Edges, options: SynthesisOptions, optimiser: Optimiser) -> Word | None:
    """The shallowest of what peeling, the target's own gates and approximation give, each shortened and verified."""
    verified = []
    for word in filter(None, _candidates(target, edges, options, optimiser)):
        steps = optimiser.optimise(word, edges).steps
        infidelity, phase = compare(target.matrix, optimiser.gate_set.matrix_of(steps, target.width))
        if infidelity <= options.tolerance:
            verified.append(Word(steps, phase))
    return min(verified, key=lambda w: (depth_of(w.steps), costly_gates(w.steps, optimiser.gate_set)), default=None)
