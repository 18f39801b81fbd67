"""The search over depths: encode, ask the solver, decode and verify."""

from dataclasses import dataclass, replace

from ..algebra.linalg import Matrix
from ..algebra.tolerances import COUNTING_INFIDELITY, EXACT_INFIDELITY
from ..encoding.checks import Check
from ..encoding.columns import check_for, threshold_for
from ..encoding.synthesis_formula import SynthesisFormula
from ..errors import SolverError
from ..ir.circuit import Circuit, Gate, depth_of
from ..ir.coupling import Edges
from ..ir.gate_set import GateSet
from ..ir.specification import Specification
from ..ir.window import Window
from ..limits import Deadline, Limit
from ..solvers.protocol import Reply, Request, ask
from ..solvers.registry import find_backend

PROVING_WORK = 3e7
"""Enough to prove a Toffoli gate's depth over the default gate set, twice over."""

_FIRST_STRIDE = {1: 32, 2: 6, 3: 8}
"""By width, the layers of the first formula for a solver that finds the least depth within it. Others get 4."""


@dataclass(frozen=True)
class Outcome:
    circuit: Circuit[Gate] | None
    """From a search over depths, it has the least, unless there is a limit."""
    lower_bound: int
    limit: Limit | None = None
    """What ended the search early. With no circuit and no limit, no depth has one."""


@dataclass(frozen=True)
class Searcher:
    gate_set: GateSet
    solver: str = "bundled"
    encoding: str = "auto"
    memory_limit: float | None = None
    threads: int | None = None

    @property
    def counts_work(self) -> bool:
        """Whether ``work`` bounds a search. Any other solver needs a deadline."""
        return self.solver == "bundled"

    def bundled(self) -> "Searcher":
        """For the many small searches on the way, which need the bundled solver's tables."""
        return replace(self, solver="bundled", encoding="auto")

    def search(
        self,
        target: Matrix | Specification,
        edges: Edges,
        tolerance: float,
        deadline: Deadline,
        work: float | None,
        max_depth: int | None = None,
        lower_bound: int = 0,
    ) -> Outcome:
        wanted = target if isinstance(target, Specification) else Specification(target)
        backend, check, width = find_backend(self.solver), check_for(wanted, self.encoding), wanted.width
        strides = getattr(backend, "finds_least_depth", False)
        closure = [(wanted.columns.conj().T, tuple(range(width)))] if wanted.is_whole else wanted
        while max_depth is None or lower_bound <= max_depth:
            depth = max(_FIRST_STRIDE.get(width, 4), 2 * lower_bound - 2) if strides else lower_bound
            if strides and max_depth is not None and max_depth < 2 * depth:
                depth = max_depth
            formula = SynthesisFormula(
                closure, width, depth, self.gate_set, edges, check, prune=not strides, by_entries=self._sends_parts
            )
            request = self._request(formula, check, threshold_for(wanted, check, tolerance), deadline, work)
            reply = ask(backend, request)
            if strides and reply.bound is not None:
                lower_bound = max(lower_bound, reply.bound)
            if reply.reaches(request):
                circuit = self._verified(formula, reply, wanted, tolerance, lower_bound)
                return Outcome(circuit, lower_bound)
            if reply.limit or (strides and reply.exhausted) or formula.has_only_empty_layers:
                return Outcome(None, lower_bound, reply.limit)
            lower_bound = depth + 1
        return Outcome(None, lower_bound, Limit.DEPTH)

    def fit(self, target: Matrix, edges: Edges, window: Window, deadline: Deadline, work: float | None) -> Outcome:
        """Looks for an exact circuit within the window. With no circuit and no limit, the window has none."""
        wanted, backend = Specification(target), find_backend(self.solver)
        check, width = check_for(wanted, self.encoding), wanted.width
        closure = [(target.conj().T, tuple(range(width)))]
        formula = SynthesisFormula(
            closure, width, window.depth, self.gate_set, edges, check, prune=False, by_entries=self._sends_parts
        )
        formula.confine_to(window)
        request = self._request(formula, check, threshold_for(wanted, check, EXACT_INFIDELITY), deadline, work)
        reply = ask(backend, request)
        if not reply.reaches(request):
            return Outcome(None, 0, reply.limit)
        circuit = self._verified(formula, reply, wanted, EXACT_INFIDELITY, lower_bound=0)
        if not window.holds(circuit.operations):
            raise self._wrong_answer("its selectors break a unit clause")
        return Outcome(circuit, 0)

    @property
    def _sends_parts(self) -> bool:
        return getattr(find_backend(self.solver), "keeps_first_parts", False)

    def _request(
        self, formula: SynthesisFormula, check: Check, threshold: float, deadline: Deadline, work: float | None
    ) -> Request:
        return Request(
            formula.to_dimacs(),
            check is Check.CYCLIC_COMPUTATIONAL,
            threshold,
            deadline.remaining,
            work,
            self.memory_limit,
            self.threads,
            formula.to_parts() if self._sends_parts else None,
        )

    def _wrong_answer(self, what: str) -> SolverError:
        return SolverError(f"The solver {self.solver!r} gave a wrong answer: {what}. Try another solver or encoding.")

    def _verified(
        self, formula: SynthesisFormula, reply: Reply, wanted: Specification, tolerance: float, lower_bound: int
    ) -> Circuit[Gate]:
        gates = formula.decode(reply.true_variables)
        if gates is None:
            raise self._wrong_answer("its selectors do not form a circuit")
        infidelity, phase = wanted.compare(self.gate_set.matrix_of(gates, wanted.width))
        if infidelity > tolerance + COUNTING_INFIDELITY:
            raise self._wrong_answer(
                f"its circuit has the infidelity {infidelity:.3g}, where {tolerance:.3g} is allowed"
            )
        if depth_of(gates) < lower_bound:
            raise self._wrong_answer(f"it found a circuit of depth {depth_of(gates)} after ruling that depth out")
        return Circuit(gates, phase)
