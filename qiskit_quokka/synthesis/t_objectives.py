"""The route to the least T-count or T-depth.

A bound comes from the rotations, and holds for every gate set whose other gates are Cliffords, on any coupling map.
Circuits come from the same search, from the fallbacks and from the solver. Each is measured in the caller's gates, so a
circuit is optimal only if it still meets the bound there.
"""

from dataclasses import replace

from ..algebra.linalg import compare, qubit_count
from ..algebra.ring import ExactMatrix, as_clifford_t
from ..algebra.tolerances import EXACT_INFIDELITY
from ..construction.deep_exact import gates_with_fewest_s, layered_gates, peeled_gates
from ..construction.identification import identified_gates
from ..construction.narrowing import Narrowed, without_last_qubit
from ..construction.translation import from_core
from ..frontend.given import GivenUnitary
from ..ir.circuit import Circuit, Gate, are_all_gates, depth_of
from ..ir.core import CORE
from ..ir.coupling import Edges
from ..ir.gate_set import GateSet
from ..kernels.packed import cost_of
from ..kernels.rotations import Layer
from ..limits import Deadline
from ..options import SynthesisOptions
from ..passes.settings import Settings
from ..pipeline.efforts import EFFORTS
from ..pipeline.recipes import optimising_passes
from ..pipeline.running import run_on_gates
from ..search.depth import PROVING_WORK, Searcher
from ..search.normal_form import core_normal_forms, normal_forms_for, shortest_sequence
from ..search.rotations import MAX_SEARCHED_QUBITS, quick_bound, search_layers
from .fallback import fallback_candidates, lowered_circuit
from .one_qubit import least_t_sequence
from .result import Found, Method

_UNBOUNDED = 10_000
"""More T gates than any search reaches. It ends a range, so it cannot be infinity."""


def _from_core_frugally(gates: list[Gate], edges: Edges, searcher: Searcher) -> Circuit[Gate]:
    """A Clifford's shallowest circuit may hold T gates, as T†T† for S†, so the set's Cliffords get the first try."""
    members = searcher.gate_set.members
    if cliffords := tuple(member for member in members if member.is_clifford):
        translated = from_core(Circuit(gates), edges, replace(searcher, gate_set=GateSet(cliffords)))
        gates = [Gate(gate.key, gate.wires) for gate in translated.operations]
    return from_core(Circuit(gates), edges, searcher)


class _Incumbent:
    """The best circuit so far, among those that are right and within ``max_depth``."""

    def __init__(self, target: GivenUnitary, edges: Edges, options: SynthesisOptions, searcher: Searcher) -> None:
        self.target, self.edges, self.options, self.searcher = target, edges, options, searcher
        self.best: Found | None = None
        self._rank: tuple[int, ...] = (_UNBOUNDED,)

    @property
    def value(self) -> int:
        """The best circuit's objective."""
        return self._rank[0]

    def consider(self, circuit: Circuit[Gate], method: Method) -> None:
        gate_set, options = self.searcher.gate_set, self.options
        cost = cost_of(circuit, gate_set)
        rank = cost.rank(options.objective)
        is_accepted = options.max_depth is None or cost.depth <= options.max_depth
        if is_accepted and (self.best is None or rank < self._rank):
            infidelity, _ = compare(self.target.matrix, gate_set.matrix_of(circuit.operations, self.target.width))
            if infidelity <= options.tolerance:
                self.best, self._rank = Found(circuit, method), rank

    def consider_optimised(self, circuit: Circuit[Gate] | None, method: Method, deadline: Deadline) -> None:
        if circuit is not None and are_all_gates(circuit.operations):
            effort = EFFORTS[1 if self.options.approximates else 2]
            passes = optimising_passes(effort, self.options.objective, self.searcher.gate_set)
            self.consider(
                run_on_gates(passes, circuit, Settings(self.searcher.bundled(), self.edges, deadline)), method
            )

    def consider_core(self, gates: list[Gate] | None, method: Method, deadline: Deadline) -> None:
        if gates is not None:
            self.consider_optimised(_from_core_frugally(gates, self.edges, self.searcher), method, deadline)


def _widest_layer(options: SynthesisOptions, width: int) -> int:
    return width if options.objective == "t_depth" else 1


def _brief_work(options: SynthesisOptions) -> float:
    return PROVING_WORK if options.work is None else min(options.work, PROVING_WORK)


def _realisations(layers: list[Layer], exact: ExactMatrix, searcher: Searcher, deadline: Deadline) -> list[list[Gate]]:
    """One keeps the layers, and the other has the fewest S gates, which some sets make of T gates."""
    strings = [string for layer in layers for string in layer]
    matrix = exact.value()
    return [layered_gates(layers, matrix, searcher, deadline), gates_with_fewest_s(strings, matrix, searcher, deadline)]


def _narrowest(exact: ExactMatrix) -> tuple[Narrowed, ExactMatrix]:
    narrowed = Narrowed([], exact.value(), [])
    while qubit_count(narrowed.matrix) > MAX_SEARCHED_QUBITS:
        narrower = without_last_qubit(narrowed)
        narrower_exact = as_clifford_t(narrower.matrix) if narrower else None
        if narrower is None or narrower_exact is None:
            break
        narrowed, exact = narrower, narrower_exact
    return narrowed, exact


def _search_and_peel(incumbent: _Incumbent, exact: ExactMatrix, deadline: Deadline) -> int:
    """Gives the bound. A short search comes first, so that the long one knows where to stop."""
    options, searcher = incumbent.options, incumbent.searcher
    narrowed, exact = _narrowest(exact)
    width = qubit_count(narrowed.matrix)
    widest = _widest_layer(options, width)
    # An idle qubit can save T gates and layers, so only the quick bound, which it leaves alone, holds for the target.
    bound = quick_bound(exact, _widest_layer(options, incumbent.target.width), deadline.share(0.2))
    is_whole = width == incumbent.target.width

    def consider(gates: list[Gate] | None, method: Method) -> None:
        if gates is not None:
            incumbent.consider_core(narrowed.before + gates + narrowed.after, method, deadline.share(0.5))

    def search(widest: int, counts: range, work: float | None, share: float) -> tuple[int, bool]:
        layering = search_layers(exact, widest, counts, work, options.memory_limit, deadline.share(share))
        if layering.layers is not None:
            for gates in _realisations(layering.layers, exact, searcher, deadline):
                consider(gates, "rotations")
        return layering.lower_bound, layering.layers is not None

    least, is_found = search(widest, range(bound, incumbent.value + 1), _brief_work(options), 0.4)
    if not is_found and widest > 1:  # the fewest rotations are a good start for few layers
        search(1, range(bound, _UNBOUNDED), _brief_work(options), 0.4)
    if incumbent.value > least:
        consider(peeled_gates(exact, searcher, deadline.share(0.4)), "peeling")
    if not is_found and options.work != _brief_work(options) and not options.approximates:
        least, _ = search(widest, range(least, incumbent.value), options.work, 0.9)
    return least if is_whole else bound


def _exactly(incumbent: _Incumbent, deadline: Deadline) -> int:
    target, searcher = incumbent.target, incumbent.searcher
    if target.circuit is not None:
        circuit = lowered_circuit(target.circuit, incumbent.edges, 0, searcher, deadline.share(0.2))
        incumbent.consider_optimised(circuit, "lowering", deadline.share(0.2))
    exact = as_clifford_t(target.matrix)
    if exact is None:  # it is deeper than its entries' digits show
        incumbent.consider_core(identified_gates(target.matrix, target.noise), "lattice", deadline)
        return 0
    return _search_and_peel(incumbent, exact, deadline)


def _by_lattice(incumbent: _Incumbent, deadline: Deadline) -> int:
    matrix, options, gate_set = incumbent.target.matrix, incumbent.options, incumbent.searcher.gate_set
    gates, bound = least_t_sequence(matrix, CORE, core_normal_forms(), options, deadline.share(0.6))
    if gates is None:
        return bound
    if normal_forms := normal_forms_for(gate_set):
        own_gates, _ = least_t_sequence(matrix, gate_set, normal_forms, options, deadline.share(0.8))
        if own_gates is not None:
            incumbent.consider(Circuit(own_gates), "lattice")
    if incumbent.value > bound:
        incumbent.consider_core(gates, "lattice", deadline)
    return bound


def _consider_shallowest(incumbent: _Incumbent, bound: int, searcher: Searcher, deadline: Deadline) -> None:
    """A circuit of least depth, if a short search finds it. Once the bound is met, it can only break ties."""
    options, best = incumbent.options, incumbent.best
    if best and incumbent.target.width == 1 and (normal_forms := normal_forms_for(searcher.gate_set)):
        # The normal form gives that circuit at any depth, and at once.
        incumbent.consider(
            Circuit(
                shortest_sequence([normal_forms.gates[gate.key] for gate in best.circuit.operations], normal_forms)
            ),
            best.method,
        )
        if incumbent.value == bound:
            return
    max_depth = (
        depth_of(incumbent.best.circuit.operations)
        if incumbent.best and incumbent.value == bound
        else options.max_depth
    )
    tolerance, work = max(options.epsilon, EXACT_INFIDELITY), _brief_work(options)
    circuit = searcher.search(
        incumbent.target.matrix, incumbent.edges, tolerance, deadline.share(0.5), work, max_depth
    ).circuit
    if circuit is not None:
        incumbent.consider(circuit, "solver")
        if incumbent.value > bound:
            incumbent.consider_optimised(circuit, "solver", deadline)


def least_t_circuit(
    target: GivenUnitary, edges: Edges, options: SynthesisOptions, searcher: Searcher, deadline: Deadline
) -> tuple[Found | None, int]:
    """The best circuit that was found, and the least value of the objective that is not ruled out."""
    incumbent = _Incumbent(target, edges, options, searcher.bundled())
    is_on_lattice = options.approximates and target.width == 1
    bound = 0
    if is_on_lattice:
        bound = _by_lattice(incumbent, deadline.share(0.9))
    elif options.approximates:
        _exactly(incumbent, deadline.share(0.4))  # a near unitary may need fewer T gates, so its bound does not hold
    else:
        bound = _exactly(incumbent, deadline.share(0.9))
    if not is_on_lattice:
        _consider_shallowest(incumbent, bound, searcher, deadline.share(0.5))
    if options.approximates and incumbent.value > bound:
        for found in filter(None, fallback_candidates(target, edges, options, incumbent.searcher, deadline)):
            incumbent.consider_optimised(found.circuit, found.method, deadline)
    return incumbent.best, bound
