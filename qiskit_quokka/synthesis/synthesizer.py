"""Synthesis from end to end: refuse the impossible, search, fall back, and say what was proven."""

from dataclasses import replace
from functools import partial
from typing import Any

from qiskit.circuit import QuantumCircuit

from ..algebra.linalg import compare, qubit_count
from ..algebra.ring import needs_an_ancilla
from ..algebra.tolerances import EXACT_INFIDELITY, ROUNDING_INFIDELITY
from ..algebra.unitaries import MAX_SYNTHESIS_QUBITS, check_width, checked_columns, noise_of
from ..construction.identification import identified_gates, t_gates_ruled_out
from ..errors import ImpossibleError, InvalidInputError
from ..frontend.gate_sets import read_gate_set
from ..frontend.given import GivenUnitary, TargetLike
from ..frontend.specifications import partial_entries, with_ancillas
from ..frontend.tableaus import MAX_TABLEAU_QUBITS
from ..ir.coupling import Edges, edges_within
from ..ir.objectives import Objective, check_objective
from ..ir.specification import Specification, UpTo
from ..limits import Deadline, Limit
from ..options import CouplingLike, GateSetLike, SynthesisOptions
from ..search.depth import Outcome, Searcher
from ..search.normal_form import NormalForms
from ..search.obstructions import OutsideCliffordTError, check_connected, check_exact
from ..solvers.registry import find_backend
from .cliffords import clifford_target, synthesize_clifford
from .depth_search import is_wide
from .fallback import fallback_circuit, lowered_circuit
from .one_qubit import lattice_normal_forms, lattice_outcome
from .partial import PartialTarget, partial_circuit
from .result import Found, SynthesisResult
from .t_objectives import least_t_circuit
from .tensor_products import least_depth_by_factors
from .verdicts import failure, result_of

_REMEDY_FOR_WIDTH = (
    "use QuokkaResynthesis for a whole circuit. Only a Clifford, a LinearFunction or a circuit of Clifford gates may "
    f"have up to {MAX_TABLEAU_QUBITS}"
)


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
    ancillas: int = SynthesisOptions.ancillas,
    up_to: UpTo = SynthesisOptions.up_to,
    **limits: Any,
) -> SynthesisResult:
    """Find a circuit of least depth, T-count or T-depth for a unitary, or past the search's reach a good one.

    Args:
        target: A QuantumCircuit, Gate, Operator or matrix on up to six qubits, in Qiskit's qubit order. Or a
            Statevector or vector, which is made from all zeros, or an isometry, which gives the first columns. Or a
            Clifford, a LinearFunction or a circuit of Clifford gates on up to eight qubits.
        gate_set: Names or Gate objects.
        epsilon: The infidelity that is allowed, ``1 - |tr(U†V)|² / 4ⁿ``, down to 1e-24. 0 means exact.
        encoding: "auto", "cb", "pb" or "pb-linear-cyclic" (exact only).
        coupling_map: A CouplingMap, or directed pairs of the target's qubits.
        max_depth: The greatest depth that is accepted.
        timeout: Seconds for the whole call, or None.
        solver: A registered back end, or the path of any d4Max executable.
        objective: "depth", "t_count" or "t_depth". The result's ``optimal`` and ``lower_bound`` are about it.
        ancillas: More qubits, after the target's, that start and end in 0.
        up_to: "phase", or "relative_phase", with which each column of the target may get a phase of its own.
        **limits: ``memory_limit`` in MiB, ``threads``, and ``work``, the matrix products that one depth may take.

    Returns:
        A :class:`SynthesisResult`, with the circuit and what was proven about it.

    Raises:
        InvalidInputError: The target or an option is malformed.
        ImpossibleError: No depth has a circuit.
        OutOfBudgetError: A limit ended the search, and there is no other answer.
        SolverError: The solver died, or its answer failed the check.

    Example:
        >>> from qiskit.circuit.library import CHGate
        >>> from qiskit_quokka import synthesize
        >>> result = synthesize(CHGate().to_matrix())
        >>> result.depth, result.t_count, result.optimal
        (7, 2, True)
    """
    keywords = {"gate_set": gate_set, "epsilon": epsilon, "encoding": encoding, "coupling_map": coupling_map}
    keywords |= {"max_depth": max_depth, "timeout": timeout, "solver": solver, "objective": objective}
    keywords |= {"ancillas": ancillas, "up_to": up_to, **limits}
    return synthesize_with(target, SynthesisOptions.from_keywords(keywords))


def _target_of(given: TargetLike, options: SynthesisOptions) -> PartialTarget:
    entries = partial_entries(given)
    if entries is None:
        unitary = GivenUnitary(given)
        check_width(unitary.width, MAX_SYNTHESIS_QUBITS, _REMEDY_FOR_WIDTH)
        goal = with_ancillas(unitary.matrix, options.ancillas, options.up_to)
        return PartialTarget(goal, unitary.matrix, unitary.noise, unitary)
    columns = checked_columns(entries)
    check_width(qubit_count(columns), MAX_SYNTHESIS_QUBITS, "use QuokkaResynthesis on Qiskit's circuit for it")
    return PartialTarget(with_ancillas(columns, options.ancillas, options.up_to), columns, noise_of(entries), None)


def synthesize_with(given: TargetLike, options: SynthesisOptions) -> SynthesisResult:
    deadline = Deadline.after(options.timeout)
    if (clifford := clifford_target(given, options)) is not None:
        return synthesize_clifford(clifford, options, deadline)
    target = _target_of(given, options)
    if not 0 < options.epsilon < ROUNDING_INFIDELITY:
        return _synthesize(target, options, deadline)
    too_fine = InvalidInputError(
        f"epsilon is {options.epsilon:g}, but a matrix of doubles cannot be approximated below "
        f"{ROUNDING_INFIDELITY:g}, and the target has no exact circuit; raise epsilon."
    )
    try:
        result = _synthesize(target, replace(options, epsilon=0.0), deadline)
    except ImpossibleError as error:
        raise too_fine from error
    if target.goal.compare(GivenUnitary(result.circuit).matrix)[0] > ROUNDING_INFIDELITY:
        raise too_fine
    return result


def _synthesize(target: PartialTarget, options: SynthesisOptions, deadline: Deadline) -> SynthesisResult:
    goal, gate_set = target.goal, read_gate_set(options.gate_set)
    edges = edges_within(options.coupling_map, goal.width)
    searcher = Searcher(gate_set, options.solver, options.encoding, options.memory_limit, options.threads)
    check_objective(options.objective, gate_set)
    if goal.is_whole and target.unitary is not None:
        found, bound = _whole_circuit(target.unitary, edges, options, searcher, deadline)
        return result_of(goal, found, bound, gate_set, options)
    find_backend(options.solver)
    best, outcome = partial_circuit(target, edges, options, searcher, deadline)
    bound = outcome.lower_bound if options.objective == "depth" else 0
    if best is None:
        raise failure(outcome, bound, gate_set, options)
    return result_of(goal, best, bound, gate_set, options)


def _whole_circuit(
    target: GivenUnitary, edges: Edges, options: SynthesisOptions, searcher: Searcher, deadline: Deadline
) -> tuple[Found, int]:
    """Also gives the bound on the objective."""
    normal_forms = lattice_normal_forms(target.width, searcher.gate_set, options)
    if not normal_forms:
        find_backend(options.solver)
        _refuse_the_impossible(target, edges, options, searcher.bundled(), deadline)
    found, bound = None, 0
    if options.objective != "depth":
        found, bound = least_t_circuit(target, edges, options, searcher, deadline)
    if found is None:  # for a T objective too, since a search by depth may yet meet max_depth
        if normal_forms:
            found, outcome = _by_lattice(target, normal_forms, options, searcher, deadline)
        else:
            goal = Specification(target.matrix)
            fallback = partial(fallback_circuit, target, edges, options, searcher.bundled(), deadline)
            is_brief = target.circuit is None and is_wide(goal)
            found, outcome = least_depth_by_factors(goal, edges, options, searcher, deadline, fallback, is_brief)
        if options.objective == "depth":
            bound = outcome.lower_bound
        if found is None:
            raise failure(outcome, bound, searcher.gate_set, options)
    return found, bound


def _by_lattice(
    target: GivenUnitary, normal_forms: NormalForms, options: SynthesisOptions, searcher: Searcher, deadline: Deadline
) -> tuple[Found | None, Outcome]:
    outcome = lattice_outcome(target.matrix, searcher.gate_set, normal_forms, options, deadline.share(0.9))
    found = Found(outcome.circuit, "lattice") if outcome.circuit else None
    if outcome.limit in (None, Limit.DEPTH):
        return found, outcome
    both = filter(None, (found, fallback_circuit(target, None, options, searcher, deadline)))
    return min(both, key=lambda each: len(each.circuit.operations), default=None), outcome


def _refuse_the_impossible(
    target: GivenUnitary, edges: Edges, options: SynthesisOptions, searcher: Searcher, deadline: Deadline
) -> None:
    check_connected(target.matrix, searcher.gate_set, edges, max(options.epsilon, EXACT_INFIDELITY))
    try:
        if not options.approximates:
            check_exact(target.matrix, searcher.gate_set)
    except OutsideCliffordTError:
        remedy = "Pass an epsilon to allow an approximation."
        if needs_an_ancilla(target.matrix):
            reason = "its determinant is one that no such circuit has without an ancilla"
            if target.width < MAX_SYNTHESIS_QUBITS:
                remedy = "Pass ancillas=1 for an exact circuit, or an epsilon to allow an approximation."
        elif identified_gates(target.matrix, target.noise) is not None or (
            target.circuit is not None and _lowers_exactly(target, target.circuit, edges, searcher, deadline)
        ):
            return
        else:
            reason = (
                f"its entries lie outside Z[1/√2, i] as far as their digits show, which rules out up to "
                f"{t_gates_ruled_out(target.matrix, target.noise)} T gates (give a deeper target as a circuit)"
            )
        raise ImpossibleError(f"The target has no exact Clifford+T circuit: {reason}. {remedy}") from None


def _lowers_exactly(
    target: GivenUnitary, circuit: QuantumCircuit, edges: Edges, searcher: Searcher, deadline: Deadline
) -> bool:
    """A circuit of exact gates can be deeper than its matrix's digits show."""
    lowered = lowered_circuit(circuit, edges, 0, searcher, deadline)
    return (
        lowered is not None
        and compare(target.matrix, searcher.gate_set.matrix_of(lowered.operations, target.width))[0] <= EXACT_INFIDELITY
    )
