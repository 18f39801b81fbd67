"""The least depth of a tableau over a set of Clifford gates, by SAT.

Two questions take turns: the least depth that is not ruled out, and one less than the best circuit's. So a search that
is cut short has both a bound and a circuit. Work is in the counter's unit, at rates that take about the same time.
"""

from ..encoding.tableaus import tableau_formula
from ..ir.circuit import Gate, depth_of
from ..ir.clifford import CliffordFrame
from ..ir.coupling import Edges
from ..ir.gate_set import GateSet
from ..limits import Deadline
from ..solvers.incremental import IncrementalSolver

_WORK_PER_CLAUSE = 500
_WORK_PER_PROPAGATION = 25
_CONFLICTS_PER_TURN = 2000


class _Question:
    def __init__(self, target: CliffordFrame, gate_set: GateSet, edges: Edges, depth: int) -> None:
        self.formula = tableau_formula(target, gate_set, edges, [range(depth)] * target.width)
        self.solver = IncrementalSolver(self.formula.clauses)


class CliffordSearch:
    """It can be run again, and goes on where it stopped. Close it to free its solvers."""

    def __init__(
        self, target: CliffordFrame, gate_set: GateSet, edges: Edges, lower_bound: int, max_depth: int | None
    ) -> None:
        self._problem = target, gate_set, edges
        self._ceiling = max_depth
        """The greatest depth that would be a gain."""
        self._questions: dict[int, _Question] = {}
        self.lower_bound = lower_bound
        self.best: list[Gate] | None = None
        self.spent = 0

    def close(self) -> None:
        for question in self._questions.values():
            question.solver.close()
        self._questions.clear()

    @property
    def is_finished(self) -> bool:
        return self._ceiling is not None and self.lower_bound > self._ceiling

    def offer(self, gates: list[Gate]) -> None:
        """A circuit for the target. It is kept if it is the best so far, and within the greatest depth."""
        depth = depth_of(gates)
        if self._ceiling is None or depth <= self._ceiling:
            self.best, self._ceiling = gates, depth - 1
        elif self.best is not None and depth == self._ceiling + 1 and len(gates) < len(self.best):
            self.best = gates

    def run(self, work: float, deadline: Deadline) -> None:
        """Until ``spent`` reaches the work."""
        from_below = from_above = 0
        while not self.is_finished and self.spent < work and not deadline.passed:
            before = self.spent
            if self.best is None or self._ceiling is None or from_below <= from_above:
                self._take_turn(self.lower_bound, deadline)
                from_below += self.spent - before
            else:
                self._take_turn(self._ceiling, deadline)
                from_above += self.spent - before

    def drop_gates(self, work: float, deadline: Deadline) -> None:
        """Looks for fewer gates at the best circuit's depth, until there are none or ``spent`` reaches the work."""
        if not self.best or self.spent >= work or deadline.passed:
            return
        question = self._question(depth_of(self.best))
        at_most = question.solver.add_counter(question.formula.tallies, len(self.best))
        while self.best and self.spent < work and not deadline.passed:
            self._ask(question, [at_most[len(self.best) - 1]], deadline)
            if question.solver.is_refuted:
                return

    def _question(self, depth: int) -> _Question:
        if depth not in self._questions:
            self._questions[depth] = _Question(*self._problem, depth)
            formula = self._questions[depth].formula
            bits = depth * (2 * formula.width) ** 2  # a constant one has no clause, yet takes as long
            self.spent += _WORK_PER_CLAUSE * (len(formula.clauses) + bits)
        return self._questions[depth]

    def _ask(self, question: _Question, assumptions: list[int], deadline: Deadline) -> None:
        before = question.solver.propagations
        model = question.solver.satisfy(assumptions, _CONFLICTS_PER_TURN, deadline)
        self.spent += _WORK_PER_PROPAGATION * (question.solver.propagations - before)
        if model is not None:
            self.offer([gate for layer in question.formula.decode(model) for gate in layer])

    def _take_turn(self, depth: int, deadline: Deadline) -> None:
        question = self._question(depth)
        self._ask(question, [], deadline)
        if question.solver.is_refuted:
            self.lower_bound = depth + 1
        for other in list(self._questions):
            if other < self.lower_bound or (self._ceiling is not None and other > self._ceiling + 1):
                self._questions.pop(other).solver.close()
