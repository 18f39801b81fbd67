"""Synthesis from end to end: refuse the impossible, search, fall back, and say what was proven."""

from typing import Any

from ..deadline import Deadline
from ..encoding.gate_set import GateSet
from ..encoding.synthesis_formula import edges_within
from ..encoding.target import MAX_SYNTHESIS_QUBITS, Target, TargetLike, check_width
from ..errors import ImpossibleError, OutOfBudgetError, SolverError
from ..linalg import compare
from ..options import CouplingLike, Edges, GateSetLike, SynthesisOptions
from ..solvers.registry import find_backend
from .fallback import fallback_word, lowered_word
from .obstructions import check_connected, check_exact
from .result import SynthesisResult
from .rewriting.optimiser import Optimiser
from .search import PROVING_WORK, Outcome, Searcher
from .words import Word, depth_of

_LIMIT_OPTIONS = {"time": "timeout", "memory": "memory_limit", "work": "work", "depth": "max_depth"}
_FALLBACK_EFFORT = 2
_BLOCK_DEPTH, _BLOCK_WORK = 6, 1e5


def synthesize(
    target: TargetLike,
    gate_set: GateSetLike = SynthesisOptions.gate_set,
    epsilon: float = SynthesisOptions.epsilon,
    encoding: str = SynthesisOptions.encoding,
    coupling_map: CouplingLike = None,
    max_depth: int | None = None,
    timeout: float | None = SynthesisOptions.timeout,
    solver: Any = SynthesisOptions.solver,
    **limits: Any,
) -> SynthesisResult:
    """Find a circuit of least depth for a unitary, or past the search's reach a short one.

    Args:
        target: A QuantumCircuit, Gate, Operator or matrix on up to six qubits, in Qiskit's qubit order.
        gate_set: Names or Gate objects.
        epsilon: The infidelity that is allowed, 1 - |tr(U†V)|² / 4ⁿ.
        encoding: "auto", "cb", "pb" or "pb-linear-cyclic" (exact only).
        coupling_map: A CouplingMap, or directed pairs of the target's qubits.
        max_depth: The greatest depth that is accepted.
        timeout: Seconds for the whole call, or None.
        solver: A registered back end, or the path of any d4Max executable.
        **limits: ``memory_limit`` in MiB, ``threads``, and ``work``, the matrix products that one depth may take.

    Raises:
        InvalidInputError: The target or an option is malformed.
        ImpossibleError: No depth has a circuit.
        OutOfBudgetError: A limit ended the search, and there is no other answer.
        SolverError: The solver died or lied.
    """
    keywords = {"gate_set": gate_set, "epsilon": epsilon, "encoding": encoding, "coupling_map": coupling_map}
    keywords |= {"max_depth": max_depth, "timeout": timeout, "solver": solver, **limits}
    return synthesize_with(target, SynthesisOptions.from_keywords(keywords), expects_a_word=True)


def synthesize_with(given: TargetLike, options: SynthesisOptions, expects_a_word: bool = False) -> SynthesisResult:
    deadline, target = Deadline.after(options.timeout), Target(given)
    check_width(target.width, MAX_SYNTHESIS_QUBITS, "use QuokkaResynthesis for a whole circuit")
    gate_set, edges = GateSet.of(options.gate_set), edges_within(options.coupling_map, target.width)
    searcher = Searcher(gate_set, options.solver, options.encoding, options.memory_limit, options.threads)
    has_tables = getattr(find_backend(options.solver), "finds_least_depth", False)
    if expects_a_word and has_tables and target.width == 2 and options.max_depth is None and options.work is None:
        # A shallow block is found so fast that testing it for obstructions first would add a tenth to its time.
        outcome = searcher.search(
            target.matrix, edges, options.tolerance, deadline.share(0.1), _BLOCK_WORK, _BLOCK_DEPTH
        )
        if outcome.word:
            return _result(target, outcome.word, outcome, gate_set, options)
    optimiser = Optimiser(searcher, _FALLBACK_EFFORT, deadline)
    _refuse_the_impossible(target, edges, options, optimiser)

    # A short search comes first, so that the fallback has time, and the long one knows where to stop.
    first_work = PROVING_WORK if options.work is None else min(options.work, PROVING_WORK)
    first_deadline = deadline.share(0.4 if has_tables else 0.2)
    outcome = searcher.search(target.matrix, edges, options.tolerance, first_deadline, first_work, options.max_depth)
    word = outcome.word
    if not word and outcome.limit not in (None, "depth"):
        word = fallback_word(target, edges, options, optimiser)
        if word and options.max_depth is not None and depth_of(word.steps) > options.max_depth:
            word = None
        if outcome.limit == "time" or (outcome.limit == "work" and first_work != options.work):
            max_depth = depth_of(word.steps) - 1 if word else options.max_depth
            last_deadline = deadline.share(0.93)  # a solver with large tables takes a moment to stop
            outcome = searcher.search(
                target.matrix, edges, options.tolerance, last_deadline, options.work, max_depth, outcome.lower_bound
            )
    return _result(target, outcome.word or word, outcome, gate_set, options)


def _refuse_the_impossible(target: Target, edges: Edges, options: SynthesisOptions, optimiser: Optimiser) -> None:
    check_connected(target.matrix, optimiser.gate_set, edges, options.tolerance)
    try:
        if not options.approximates:
            check_exact(target.matrix, optimiser.gate_set)
    except ImpossibleError:
        # A circuit of exact gates can be deeper than its matrix's digits show.
        if target.circuit is None or not lowered_word(target.circuit, edges, 0, optimiser):
            raise


def _result(
    target: Target, word: Word | None, outcome: Outcome, gate_set: GateSet, options: SynthesisOptions
) -> SynthesisResult:
    if word is None and outcome.limit is None:
        raise ImpossibleError(
            f"The gate set {gate_set} makes only finitely many unitaries here, and none is within the infidelity "
            f"{options.tolerance:g} of the target; add gates, or raise epsilon."
        )
    if word is None:
        option = _LIMIT_OPTIONS.get(str(outcome.limit), "timeout")
        raise OutOfBudgetError(
            f"The search ran into its {outcome.limit} limit, having ruled out every depth below {outcome.lower_bound}; "
            f"raise {option} (now {getattr(options, option) or 'the default'}), or allow more error with epsilon.",
            outcome.lower_bound,
        )
    depth = depth_of(word.steps)
    if depth < outcome.lower_bound:
        raise SolverError(f"The solver {options.solver!r} ruled out depth {depth}, which has a circuit; try another.")
    infidelity, phase = compare(target.matrix, gate_set.matrix_of(word.steps, target.width))
    circuit = gate_set.circuit_of(word.steps, target.width, phase if abs(phase) > 1e-14 else 0.0)
    return SynthesisResult(circuit, depth, 1 - infidelity, depth == outcome.lower_bound, outcome.lower_bound)
