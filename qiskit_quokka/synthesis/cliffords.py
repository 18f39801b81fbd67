"""The route for a Clifford or a linear function on four to eight qubits, through its tableau.

SAT searches the Clifford gates of the set. Where they are the whole set, its bound is the answer's, and the counter
gets one short search for what SAT does not settle at once. Otherwise a circuit with other gates may be shallower, so
the bound is the counter's, or past the counter's width that of the light cones.
"""

import math
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import cached_property

from qiskit.circuit import Operation, QuantumCircuit

from ..algebra.pauli_basis import is_clifford
from ..algebra.tolerances import EXACT_INFIDELITY, ROUNDING_INFIDELITY
from ..algebra.unitaries import MAX_SYNTHESIS_QUBITS
from ..construction.deep_exact import MAX_NARROW_QUBITS
from ..construction.linear_circuits import eliminated
from ..errors import ImpossibleError, InvalidInputError, OutOfBudgetError, SolverError
from ..frontend.gate_sets import read_gate_set
from ..frontend.given import GivenUnitary, TargetLike
from ..frontend.tableaus import MAX_TABLEAU_QUBITS, GivenClifford, check_tableau, read_clifford
from ..ir.circuit import Circuit, Gate, depth_of
from ..ir.coupling import Edges, edges_within
from ..ir.gate_set import GateSet
from ..ir.objectives import check_objective
from ..ir.specification import Specification
from ..ir.tableaus import linear_rows
from ..kernels.packed import cost_of
from ..limits import Deadline, Limit
from ..options import SynthesisOptions
from ..search.clifford_bounds import check_orbits, spreading_bound
from ..search.clifford_depth import CliffordSearch
from ..search.depth import PROVING_WORK, Outcome, Searcher
from .fallback import fallback_circuit, lowered_circuit, shortened
from .result import Found, SynthesisResult
from .tensor_products import least_depth_by_factors
from .verdicts import compared_result, failure

_FIRST_WORK = 3e7  # about what building and shortening a circuit costs, which an easy target is spared
_PROVING_BUDGET = 2e9  # some 25 seconds
_SHORTENING_BUDGET = 5e8  # where SAT can prove nothing
_COUNTER_WORK = {4: 1e8, 5: 3e6, 6: 1e6}  # by width; wider products are slow
_MOST_LEFT_FOR_COUNTER = 3  # depths; each costs it hundreds of times the last

_EXACT_BELOW = 7 / 16
"""Two Cliffords are an infidelity of 1/2 apart, and no unitary within this of one has a narrower light cone."""


def _options_for_matrices(options: SynthesisOptions) -> list[str]:
    """Those that are set and that only the counter can follow."""
    names = ("solver", "encoding", "ancillas", "up_to")
    changed = [name for name in names if getattr(options, name) != getattr(SynthesisOptions, name)]
    return [*changed, "epsilon"] if options.epsilon >= _EXACT_BELOW else changed


def clifford_target(given: TargetLike, options: SynthesisOptions) -> GivenClifford | None:
    """None for what takes the route of a matrix. On up to three qubits, the counter is the quicker solver."""
    check_tableau(given)
    if not isinstance(given, QuantumCircuit | Operation):
        return None
    if not MAX_NARROW_QUBITS < given.num_qubits <= MAX_TABLEAU_QUBITS:
        return None
    for_matrices = _options_for_matrices(options)
    if given.num_qubits <= MAX_SYNTHESIS_QUBITS and (for_matrices or options.objective != "depth"):
        return None
    target = read_clifford(given)
    if target is not None and for_matrices:
        name = for_matrices[0]
        raise InvalidInputError(
            f"{name}={getattr(options, name)!r} needs the target's matrix, but it has {target.width} qubits, past the "
            f"limit of {MAX_SYNTHESIS_QUBITS} for that; leave {name} out."
        )
    return target


@dataclass(frozen=True)
class _Job:
    target: GivenClifford
    searcher: Searcher
    edges: Edges
    options: SynthesisOptions
    light_cone: int

    @property
    def gate_set(self) -> GateSet:
        return self.searcher.gate_set

    @cached_property
    def cliffords(self) -> GateSet:
        """The gates for SAT. Wider ones have too many places."""
        narrow = (member for member in self.gate_set.members if member.gate.num_qubits <= 2)
        return GateSet(tuple(member for member in narrow if is_clifford(member.matrix, ROUNDING_INFIDELITY)))

    @property
    def is_complete(self) -> bool:
        """Whether SAT searches the whole gate set."""
        return self.cliffords == self.gate_set

    @cached_property
    def cx_circuit(self) -> list[Gate] | None:
        rows = linear_rows(self.target.frame) if "cx" in self.gate_set.by_key else None
        return None if rows is None else eliminated(rows, self.edges)

    def compare(self, found: Found) -> tuple[float, float]:
        return self.target.compare(
            (self.gate_set.by_key[key].matrix, wires) for key, wires, _ in found.circuit.operations
        )

    def rank(self, found: Found) -> tuple[float, ...]:
        return cost_of(found.circuit, self.gate_set).rank(self.options.objective)


def _constructions(job: _Job, deadline: Deadline) -> Iterator[Found]:
    if job.cx_circuit is not None:
        yield Found(Circuit(job.cx_circuit), "elimination")
    lowers_one_qubit = any(member.gate.num_qubits == 1 for member in job.gate_set.members)
    for circuit in (job.target.circuit, job.target.tableau_circuit()):
        if not lowers_one_qubit and not set(circuit.count_ops()) <= set(job.gate_set.by_key):
            continue  # a search among no gates would not end
        with suppress(InvalidInputError):  # gates that cancel may join qubits that the coupling map does not
            if lowered := lowered_circuit(circuit, job.edges, 0, job.searcher, deadline):
                yield Found(lowered, "lowering")


def _shortened_constructions(job: _Job, deadline: Deadline) -> list[Found]:
    return [
        Found(shortened(found, job.target.width, job.edges, job.searcher, deadline), found.method)
        for found in _constructions(job, deadline)
    ]


def _offer_cx_circuit(job: _Job, search: CliffordSearch, work: float, deadline: Deadline) -> None:
    """CX gates alone are searched far more quickly, and other gates seldom make a linear function shallower."""
    cx = CliffordSearch(job.target.frame, GateSet.of(["cx"]), job.edges, search.lower_bound, job.options.max_depth)
    with closing(cx):
        for gates in (job.cx_circuit, search.best):
            if gates and all(gate.key == "cx" for gate in gates):
                cx.offer(gates)
        cx.run(work, deadline)
        cx.drop_gates(min(work, cx.spent + PROVING_WORK), deadline)
        search.spent += cx.spent
        if cx.best is not None:
            search.offer(cx.best)


def _has_circuit_of_cliffords(job: _Job) -> bool:
    """False where they are seen to be too few, as when S takes two T gates."""
    try:
        check_orbits(job.target.frame, job.cliffords, job.edges)
    except ImpossibleError:
        if job.is_complete:
            raise
        return False
    return True


def _ask_counter(job: _Job, search: CliffordSearch, deadline: Deadline) -> list[Found]:
    """Gives the search the bound of a short count, and its circuit if it has one.

    On few qubits with many edges the counter rules out a depth ten times as fast, and it finds the fewest gates.
    """
    depths = [] if search.best is None else [depth_of(search.best)]
    max_depth = min(depths if job.options.max_depth is None else [*depths, job.options.max_depth], default=None)
    if not job.is_complete or job.target.width > MAX_SYNTHESIS_QUBITS or deadline.passed:
        return []
    work = min(_COUNTER_WORK[job.target.width], math.inf if job.options.work is None else job.options.work)
    matrix = GivenUnitary(job.target.circuit).matrix
    outcome = job.searcher.search(matrix, job.edges, EXACT_INFIDELITY, deadline, work, max_depth, search.lower_bound)
    if outcome.circuit is None and outcome.limit is None:
        raise failure(outcome, outcome.lower_bound, job.gate_set, job.options)
    search.lower_bound = outcome.lower_bound
    if outcome.circuit is None:
        return []
    search.offer(list(outcome.circuit.operations))
    search.has_fewest_gates = outcome.limit is None
    return [Found(outcome.circuit, "solver")]


def _by_sat(job: _Job, others: list[Found], work: float, deadline: Deadline) -> tuple[Found | None, Outcome]:
    """The best of SAT's circuit, those that are built, and the others."""
    max_depth = job.options.max_depth
    with closing(CliffordSearch(job.target.frame, job.cliffords, job.edges, job.light_cone, max_depth)) as search:
        search.run(min(work, _FIRST_WORK), deadline.share(0.2))
        if search.best is None or not job.is_complete:
            others = [*others, *_shortened_constructions(job, deadline.share(0.5))]
        for found in others:
            if all(gate.key in job.cliffords.by_key for gate in found.circuit.operations):
                search.offer(list(found.circuit.operations))
        if search.best is not None or _has_circuit_of_cliffords(job):
            is_easy = search.is_finished
            if not is_easy:
                others = [*others, *_ask_counter(job, search, deadline.share(0.3))]
            if job.cx_circuit and len(job.cliffords.members) > 1 and not search.is_finished:
                _offer_cx_circuit(job, search, min(0.7 * (work - search.spent), _PROVING_BUDGET), deadline.share(0.6))
            search.run(work, deadline)
            search.drop_gates(min(work, search.spent + max(PROVING_WORK, search.spent / 4)), deadline)
            if is_easy and not search.has_fewest_gates:
                others = [*others, *_ask_counter(job, search, deadline)]
    if search.best is not None:
        others = [*others, Found(Circuit(search.best), "sat")]
    accepted = [found for found in others if max_depth is None or depth_of(found.circuit.operations) <= max_depth]
    bound = search.lower_bound if job.is_complete else job.light_cone
    limit = Limit.DEPTH if search.is_finished else Limit.TIME if deadline.passed else Limit.WORK
    return min(accepted, key=job.rank, default=None), Outcome(None, bound, limit)


def _budget(job: _Job, is_last_resort: bool) -> float:
    """Only the last search may take all the time that a caller has allowed."""
    default = _PROVING_BUDGET if job.is_complete else _SHORTENING_BUDGET
    if job.options.work is not None:
        return job.options.work if is_last_resort else min(job.options.work, default)
    return math.inf if is_last_resort and job.options.timeout != SynthesisOptions.timeout else default


def _by_counter(job: _Job, deadline: Deadline) -> tuple[Found | None, Outcome]:
    unitary = GivenUnitary(job.target.circuit)

    def fallback() -> Found | None:
        built = fallback_circuit(unitary, job.edges, job.options, job.searcher, deadline)
        return _by_sat(job, [built] if built else [], _budget(job, is_last_resort=False), deadline.share(0.4))[0]

    return least_depth_by_factors(
        Specification(unitary.matrix),
        job.edges,
        job.options,
        job.searcher,
        deadline,
        fallback,
        is_brief=False,
        lower_bound=job.light_cone,
        most_left=_MOST_LEFT_FOR_COUNTER,
    )


def synthesize_clifford(target: GivenClifford, options: SynthesisOptions, deadline: Deadline) -> SynthesisResult:
    gate_set = read_gate_set(options.gate_set)
    edges = edges_within(options.coupling_map, target.width)
    check_objective(options.objective, gate_set)
    searcher = Searcher(gate_set, memory_limit=options.memory_limit, threads=options.threads)
    job = _Job(target, searcher, edges, options, spreading_bound(target.frame, gate_set, edges))
    if job.is_complete or target.width > MAX_SYNTHESIS_QUBITS:
        found, outcome = _by_sat(job, [], _budget(job, is_last_resort=True), deadline)
    else:
        found, outcome = _by_counter(job, deadline)
    bound = outcome.lower_bound if options.objective == "depth" else 0
    if found is None and target.width > MAX_SYNTHESIS_QUBITS and not _has_circuit_of_cliffords(job):
        raise OutOfBudgetError(
            f"The Clifford gates of {gate_set} cannot make the target, and past {MAX_SYNTHESIS_QUBITS} qubits the "
            "others are not searched; add gates to gate_set, such as 'h', 's' and 'cx'.",
            bound,
        )
    if found is None:
        raise failure(outcome, bound, gate_set, options)
    comparison = job.compare(found)
    if comparison[0] > max(options.epsilon, EXACT_INFIDELITY):
        raise SolverError(f"The route {found.method!r} gave a circuit that is not the target; please report it.")
    return compared_result(target.width, found, comparison, bound, gate_set, options)
