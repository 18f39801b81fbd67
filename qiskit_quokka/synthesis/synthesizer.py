"""Synthesis from end to end: refuse the impossible, search, fall back, and say what was proven."""

from dataclasses import replace
from typing import Any

from qiskit.circuit import QuantumCircuit

from ..construction.identification import identified_steps, t_gates_ruled_out
from ..errors import ImpossibleError, InvalidInputError, OutOfBudgetError, QuokkaError, SolverError
from ..limits import Deadline, Limit
from ..model.coupling import Edges, edges_within
from ..model.gate_set import GateSet
from ..model.linalg import EXACT, ROUNDING, compare
from ..model.objectives import Objective, check_objective
from ..model.ring import needs_an_ancilla
from ..model.target import MAX_SYNTHESIS_QUBITS, Target, TargetLike
from ..model.unitaries import check_width
from ..model.words import depth_of
from ..options import CouplingLike, GateSetLike, SynthesisOptions
from ..search.depth import Outcome, Searcher
from ..search.obstructions import OutsideCliffordTError, check_connected, check_exact
from ..search.spelling import Speller
from ..solvers.registry import find_backend
from .fallback import ends_the_search, fallback_word, lowered_word, work_before_fallback
from .one_qubit import lattice_outcome, lattice_speller
from .result import Found, SynthesisResult
from .t_objectives import least_t_word

_LIMIT_OPTIONS = {Limit.TIME: "timeout", Limit.MEMORY: "memory_limit", Limit.WORK: "work", Limit.DEPTH: "max_depth"}


def synthesize(
    target: TargetLike,
    gate_set: GateSetLike = SynthesisOptions.gate_set,
    epsilon: float = SynthesisOptions.epsilon,
    encoding: str = SynthesisOptions.encoding,
    coupling_map: CouplingLike = None,
    max_depth: int | None = None,
    timeout: float | None = SynthesisOptions.timeout,
    solver: Any = SynthesisOptions.solver,
    objective: Objective = SynthesisOptions.objective,
    **limits: Any,
) -> SynthesisResult:
    """Find a circuit of least depth, T-count or T-depth for a unitary, or past the search's reach a good one.

    Args:
        target: A QuantumCircuit, Gate, Operator or matrix on up to six qubits, in Qiskit's qubit order.
        gate_set: Names or Gate objects.
        epsilon: The infidelity that is allowed, 1 - |tr(U†V)|² / 4ⁿ, down to 1e-24. 0 means exact.
        encoding: "auto", "cb", "pb" or "pb-linear-cyclic" (exact only).
        coupling_map: A CouplingMap, or directed pairs of the target's qubits.
        max_depth: The greatest depth that is accepted.
        timeout: Seconds for the whole call, or None.
        solver: A registered back end, or the path of any d4Max executable.
        objective: "depth", "t_count" or "t_depth". The result's ``optimal`` and ``lower_bound`` are about it.
        **limits: ``memory_limit`` in MiB, ``threads``, and ``work``, the matrix products that one depth may take.

    Raises:
        InvalidInputError: The target or an option is malformed.
        ImpossibleError: No depth has a circuit.
        OutOfBudgetError: A limit ended the search, and there is no other answer.
        SolverError: The solver died or lied.
    """
    keywords = {"gate_set": gate_set, "epsilon": epsilon, "encoding": encoding, "coupling_map": coupling_map}
    keywords |= {"max_depth": max_depth, "timeout": timeout, "solver": solver, "objective": objective, **limits}
    return synthesize_with(target, SynthesisOptions.from_keywords(keywords))


def synthesize_with(given: TargetLike, options: SynthesisOptions) -> SynthesisResult:
    deadline, target = Deadline.after(options.timeout), Target(given)
    check_width(target.width, MAX_SYNTHESIS_QUBITS, "use QuokkaResynthesis for a whole circuit")
    if not 0 < options.epsilon < ROUNDING:
        return _synthesize(target, options, deadline)
    too_fine = InvalidInputError(
        f"epsilon is {options.epsilon:g}, but a matrix of doubles cannot be approximated below {ROUNDING:g}, and the "
        "target has no exact circuit; raise epsilon."
    )
    try:
        result = _synthesize(target, replace(options, epsilon=0.0), deadline)
    except ImpossibleError as error:
        raise too_fine from error
    if compare(target.matrix, Target(result.circuit).matrix)[0] > ROUNDING:
        raise too_fine
    return result


def _synthesize(target: Target, options: SynthesisOptions, deadline: Deadline) -> SynthesisResult:
    gate_set, edges = GateSet.of(options.gate_set), edges_within(options.coupling_map, target.width)
    searcher = Searcher(gate_set, options.solver, options.encoding, options.memory_limit, options.threads)
    check_objective(options.objective, gate_set)
    speller = lattice_speller(target.width, gate_set, options)
    if not speller:
        find_backend(options.solver)
        _refuse_the_impossible(target, edges, options, searcher.bundled(), deadline)
    found, bound = None, 0
    if options.objective != "depth":
        found, bound = least_t_word(target, edges, options, searcher, deadline)
    if found is None:  # for a T objective too, since a search by depth may yet meet max_depth
        if speller:
            found, outcome = _by_lattice(target, speller, options, searcher, deadline)
        else:
            found, outcome = _by_solver(target, edges, options, searcher, deadline)
        if options.objective == "depth":
            bound = outcome.lower_bound
        if found is None:
            raise _failure(outcome, bound, gate_set, options)
    return _result(target, found, bound, gate_set, options)


def _by_lattice(
    target: Target, speller: Speller, options: SynthesisOptions, searcher: Searcher, deadline: Deadline
) -> tuple[Found | None, Outcome]:
    outcome = lattice_outcome(target.matrix, searcher.gate_set, speller, options, deadline.share(0.9))
    found = Found(outcome.word, "lattice") if outcome.word else None
    if outcome.limit in (None, Limit.DEPTH):
        return found, outcome
    both = filter(None, (found, fallback_word(target, None, options, searcher, deadline)))
    return min(both, key=lambda each: len(each.word.steps), default=None), outcome


def _by_solver(
    target: Target, edges: Edges, options: SynthesisOptions, searcher: Searcher, deadline: Deadline
) -> tuple[Found | None, Outcome]:
    has_tables = getattr(find_backend(options.solver), "finds_least_depth", False)
    # The solver's doubles tell no finer infidelity apart. What it rules out there is ruled out for any less.
    tolerance = max(options.epsilon, EXACT)

    def word_of(outcome: Outcome) -> Found | None:
        if outcome.word is None:
            return None
        infidelity, _ = compare(target.matrix, searcher.gate_set.matrix_of(outcome.word.steps, target.width))
        return None if options.approximates and infidelity > options.epsilon else Found(outcome.word, "solver")

    # A short search comes first, so that the fallback has time, and the long one knows where to stop.
    first_work = work_before_fallback(target, options)
    first_deadline = deadline.share(0.4 if has_tables else 0.2)
    outcome = searcher.search(target.matrix, edges, tolerance, first_deadline, first_work, options.max_depth)
    found = word_of(outcome)
    if found or (not outcome.word and outcome.limit in (None, Limit.DEPTH)):
        return found, outcome
    found = fallback_word(target, edges, options, searcher.bundled(), deadline)
    if ends_the_search(found, outcome.lower_bound, target, options):
        return found, outcome
    if outcome.limit is Limit.TIME or (outcome.limit is Limit.WORK and first_work != options.work):
        max_depth = depth_of(found.word.steps) - 1 if found else options.max_depth
        last_deadline = deadline.share(0.93)  # a solver with large tables takes a moment to stop
        outcome = searcher.search(
            target.matrix, edges, tolerance, last_deadline, options.work, max_depth, outcome.lower_bound
        )
    return word_of(outcome) or found, outcome


def _refuse_the_impossible(
    target: Target, edges: Edges, options: SynthesisOptions, searcher: Searcher, deadline: Deadline
) -> None:
    check_connected(target.matrix, searcher.gate_set, edges, max(options.epsilon, EXACT))
    try:
        if not options.approximates:
            check_exact(target.matrix, searcher.gate_set)
    except OutsideCliffordTError:
        if needs_an_ancilla(target.matrix):
            reason = "its determinant is one that no such circuit has without an ancilla"
        elif identified_steps(target.matrix, target.noise) is not None or (
            target.circuit is not None and _lowers_exactly(target, target.circuit, edges, searcher, deadline)
        ):
            return
        else:
            reason = (
                f"its entries lie outside Z[1/√2, i] as far as their digits show, which rules out up to "
                f"{t_gates_ruled_out(target.matrix, target.noise)} T gates (give a deeper target as a circuit)"
            )
        raise ImpossibleError(
            f"The target has no exact Clifford+T circuit: {reason}. Pass an epsilon to allow an approximation."
        ) from None


def _lowers_exactly(
    target: Target, circuit: QuantumCircuit, edges: Edges, searcher: Searcher, deadline: Deadline
) -> bool:
    """A circuit of exact gates can be deeper than its matrix's digits show."""
    word = lowered_word(circuit, edges, 0, searcher, deadline)
    return (
        word is not None and compare(target.matrix, searcher.gate_set.matrix_of(word.steps, target.width))[0] <= EXACT
    )


def _failure(outcome: Outcome, bound: int, gate_set: GateSet, options: SynthesisOptions) -> QuokkaError:
    """Why there is no word. The outcome is about depth, and the bound about the objective."""
    if outcome.word:
        return OutOfBudgetError(
            f"The solver's circuit misses epsilon ({options.epsilon:g}) by less than its digits can tell, and "
            f"there is no other way to one over {gate_set}; raise epsilon to {options.epsilon + EXACT:g} or more.",
            bound,
        )
    if outcome.limit is None:
        return ImpossibleError(
            f"The gate set {gate_set} makes only finitely many unitaries here, and none is within the infidelity "
            f"{options.tolerance:g} of the target; add gates, or raise epsilon."
        )
    option = _LIMIT_OPTIONS[outcome.limit]
    setting = "the default" if getattr(options, option) is None else getattr(options, option)
    return OutOfBudgetError(
        f"The search ran into its {outcome.limit.value} limit, having ruled out every depth below "
        f"{outcome.lower_bound}; raise {option} (now {setting}), or allow more "
        "error with epsilon.",
        bound,
    )


def _result(target: Target, found: Found, bound: int, gate_set: GateSet, options: SynthesisOptions) -> SynthesisResult:
    word = found.word
    infidelity, phase = compare(target.matrix, gate_set.matrix_of(word.steps, target.width))
    circuit = gate_set.circuit_of(word.steps, target.width, phase if abs(phase) > 1e-14 else 0.0)
    depth, t_count = depth_of(word.steps), gate_set.costly_gates(word.steps).t
    t_depth = circuit.depth(lambda instruction: instruction.name in ("t", "tdg"))
    value = {"depth": depth, "t_count": t_count, "t_depth": t_depth}[options.objective]
    if value < bound and options.objective == "depth":
        raise SolverError(f"The solver {options.solver!r} ruled out depth {depth}, which has a circuit; try another.")
    if value < bound:
        raise SolverError(f"The search ruled out {options.objective} {value}, which has a circuit; please report it.")
    return SynthesisResult(
        circuit,
        depth,
        fidelity=1 - infidelity,
        optimal=value == bound,
        lower_bound=bound,
        t_count=t_count,
        t_depth=t_depth,
        method=found.method,
    )
