"""The route to the least T-count or T-depth.

A bound comes from the rotations, and holds for every gate set whose other gates are Cliffords, on any coupling map.
Words come from the same search, from the fallbacks and from the solver. Each is measured in the caller's gates, so a
word is optimal only if it still meets the bound there.
"""

from dataclasses import replace

from ..algebra.linalg import compare, qubit_count
from ..algebra.ring import ExactMatrix, as_clifford_t
from ..algebra.tolerances import EXACT_INFIDELITY
from ..construction.deep_exact import layered_steps, peeled_steps, rotation_steps
from ..construction.identification import identified_steps
from ..construction.narrowing import Narrowed, without_last_qubit
from ..construction.translation import from_core
from ..frontend.given import GivenUnitary
from ..ir.circuit import Circuit, Gate, are_all_gates, depth_of
from ..ir.core import CORE
from ..ir.coupling import Edges
from ..ir.gate_set import GateSet
from ..kernels.packed import PackedCircuit
from ..limits import Deadline
from ..options import SynthesisOptions
from ..pipeline.efforts import EFFORTS
from ..pipeline.objectives import optimise
from ..search.depth import PROVING_WORK, Searcher
from ..search.rotations import MAX_SEARCHED_QUBITS, Layer, quick_bound, search_layers
from ..search.spelling import core_speller, respell, speller_for
from .fallback import fallback_candidates, lowered_word
from .one_qubit import least_t_steps
from .result import Found, Method

_UNBOUNDED = 10_000


def _from_core_frugally(steps: list[Gate], edges: Edges, searcher: Searcher) -> Circuit[Gate]:
    """A Clifford's shallowest word may hold T gates, as T†T† for S†, so the set's Cliffords get the first try."""
    members = searcher.gate_set.members
    if cliffords := tuple(member for member in members if member.is_clifford):
        spelled = from_core(Circuit(steps), edges, replace(searcher, gate_set=GateSet(cliffords)))
        steps = [Gate(step.key, step.wires) for step in spelled.operations]
    return from_core(Circuit(steps), edges, searcher)


class _Contest:
    """The best word so far, among those that are right and within ``max_depth``."""

    def __init__(self, target: GivenUnitary, edges: Edges, options: SynthesisOptions, searcher: Searcher) -> None:
        self.target, self.edges, self.options, self.searcher = target, edges, options, searcher
        self.best: Found | None = None
        self._rank: tuple[int, ...] = (_UNBOUNDED,)

    @property
    def value(self) -> int:
        """The best word's objective."""
        return self._rank[0]

    def offer(self, word: Circuit[Gate], method: Method) -> None:
        gate_set, options = self.searcher.gate_set, self.options
        measures = PackedCircuit.of(word, gate_set).measures
        rank = (measures.t_count, measures.depth, measures.t_depth, measures.size)
        if options.objective == "t_depth":
            rank = (measures.t_depth, measures.t_count, measures.depth, measures.size)
        is_accepted = options.max_depth is None or measures.depth <= options.max_depth
        if is_accepted and (self.best is None or rank < self._rank):
            infidelity, _ = compare(self.target.matrix, gate_set.matrix_of(word.operations, self.target.width))
            if infidelity <= options.tolerance:
                self.best, self._rank = Found(word, method), rank

    def offer_optimised(self, word: Circuit[Gate] | None, method: Method, deadline: Deadline) -> None:
        if word is not None and are_all_gates(word.operations):
            effort = EFFORTS[1 if self.options.approximates else 2]
            self.offer(optimise(word, self.edges, self.searcher, self.options.objective, effort, deadline).word, method)

    def offer_core(self, steps: list[Gate] | None, method: Method, deadline: Deadline) -> None:
        if steps is not None:
            self.offer_optimised(_from_core_frugally(steps, self.edges, self.searcher), method, deadline)


def _widest_layer(options: SynthesisOptions, width: int) -> int:
    return width if options.objective == "t_depth" else 1


def _brief_work(options: SynthesisOptions) -> float:
    return PROVING_WORK if options.work is None else min(options.work, PROVING_WORK)


def _spellings(layers: list[Layer], exact: ExactMatrix, searcher: Searcher, deadline: Deadline) -> list[list[Gate]]:
    """One keeps the layers, and the other has the fewest S gates, which some sets make of T gates."""
    strings = [string for layer in layers for string in layer]
    matrix = exact.value()
    return [layered_steps(layers, matrix, searcher, deadline), rotation_steps(strings, matrix, searcher, deadline)]


def _narrowest(exact: ExactMatrix) -> tuple[Narrowed, ExactMatrix]:
    narrowed = Narrowed([], exact.value(), [])
    while qubit_count(narrowed.matrix) > MAX_SEARCHED_QUBITS:
        narrower = without_last_qubit(narrowed)
        narrower_exact = as_clifford_t(narrower.matrix) if narrower else None
        if narrower is None or narrower_exact is None:
            break
        narrowed, exact = narrower, narrower_exact
    return narrowed, exact


def _search_and_peel(contest: _Contest, exact: ExactMatrix, deadline: Deadline) -> int:
    """Gives the bound. A short search comes first, so that the long one knows where to stop."""
    options, searcher = contest.options, contest.searcher
    narrowed, exact = _narrowest(exact)
    width = qubit_count(narrowed.matrix)
    widest = _widest_layer(options, width)
    # An idle qubit can save T gates and layers, so only the quick bound, which it leaves alone, holds for the target.
    bound = quick_bound(exact, _widest_layer(options, contest.target.width), deadline.share(0.2))
    is_whole = width == contest.target.width

    def offer(steps: list[Gate] | None, method: Method) -> None:
        if steps is not None:
            contest.offer_core(narrowed.before + steps + narrowed.after, method, deadline.share(0.5))

    def search(widest: int, counts: range, work: float | None, share: float) -> tuple[int, bool]:
        layering = search_layers(exact, widest, counts, work, options.memory_limit, deadline.share(share))
        if layering.layers is not None:
            for steps in _spellings(layering.layers, exact, searcher, deadline):
                offer(steps, "rotations")
        return layering.lower_bound, layering.layers is not None

    least, is_found = search(widest, range(bound, contest.value + 1), _brief_work(options), 0.4)
    if not is_found and widest > 1:  # the fewest rotations are a good start for few layers
        search(1, range(bound, _UNBOUNDED), _brief_work(options), 0.4)
    if contest.value > least:
        offer(peeled_steps(exact, searcher, deadline.share(0.4)), "peeling")
    if not is_found and options.work != _brief_work(options) and not options.approximates:
        least, _ = search(widest, range(least, contest.value), options.work, 0.9)
    return least if is_whole else bound


def _exactly(contest: _Contest, deadline: Deadline) -> int:
    target, searcher = contest.target, contest.searcher
    if target.circuit is not None:
        word = lowered_word(target.circuit, contest.edges, 0, searcher, deadline.share(0.2))
        contest.offer_optimised(word, "lowering", deadline.share(0.2))
    exact = as_clifford_t(target.matrix)
    if exact is None:  # it is deeper than its entries' digits show
        contest.offer_core(identified_steps(target.matrix, target.noise), "lattice", deadline)
        return 0
    return _search_and_peel(contest, exact, deadline)


def _by_lattice(contest: _Contest, deadline: Deadline) -> int:
    matrix, options, gate_set = contest.target.matrix, contest.options, contest.searcher.gate_set
    steps, bound = least_t_steps(matrix, CORE, core_speller(), options, deadline.share(0.6))
    if steps is None:
        return bound
    if speller := speller_for(gate_set):
        own_steps, _ = least_t_steps(matrix, gate_set, speller, options, deadline.share(0.8))
        if own_steps is not None:
            contest.offer(Circuit(own_steps), "lattice")
    if contest.value > bound:
        contest.offer_core(steps, "lattice", deadline)
    return bound


def _offer_shallowest(contest: _Contest, bound: int, searcher: Searcher, deadline: Deadline) -> None:
    """The solver's word of least depth, if a short search finds it. Once the bound is met, it can only break ties."""
    options, best = contest.options, contest.best
    if best and contest.target.width == 1 and (speller := speller_for(searcher.gate_set)):
        # Spelling gives that word at any depth, and at once.
        contest.offer(
            Circuit(respell([speller.gates[step.key] for step in best.word.operations], speller)), best.method
        )
        if contest.value == bound:
            return
    max_depth = depth_of(contest.best.word.operations) if contest.best and contest.value == bound else options.max_depth
    tolerance, work = max(options.epsilon, EXACT_INFIDELITY), _brief_work(options)
    word = searcher.search(contest.target.matrix, contest.edges, tolerance, deadline.share(0.5), work, max_depth).word
    if word is not None:
        contest.offer(word, "solver")
        if contest.value > bound:
            contest.offer_optimised(word, "solver", deadline)


def least_t_word(
    target: GivenUnitary, edges: Edges, options: SynthesisOptions, searcher: Searcher, deadline: Deadline
) -> tuple[Found | None, int]:
    """The best word that was found, and the least value of the objective that is not ruled out."""
    contest = _Contest(target, edges, options, searcher.bundled())
    is_on_lattice = options.approximates and target.width == 1
    bound = 0
    if is_on_lattice:
        bound = _by_lattice(contest, deadline.share(0.9))
    elif options.approximates:
        _exactly(contest, deadline.share(0.4))  # a near unitary may need fewer T gates, so its bound does not hold
    else:
        bound = _exactly(contest, deadline.share(0.9))
    if not is_on_lattice:
        _offer_shallowest(contest, bound, searcher, deadline.share(0.5))
    if options.approximates and contest.value > bound:
        for found in filter(None, fallback_candidates(target, edges, options, contest.searcher, deadline)):
            contest.offer_optimised(found.word, found.method, deadline)
    return contest.best, bound
