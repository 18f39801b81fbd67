"""The least depth of a tableau over a set of Clifford gates, by SAT.

Three questions share the work evenly: the least depth that is not ruled out, one less than the best circuit's, and
stretches of that circuit. So a search that is cut short has both a bound and a short circuit. Work is in the counter's
unit, at rates that take about the same time.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import NamedTuple

from ..encoding.schedules import Schedule
from ..encoding.tableaus import tableau_formula
from ..ir.circuit import Gate, depth_of
from ..ir.clifford import CliffordFrame
from ..ir.coupling import Edges
from ..ir.gate_set import GateSet
from ..ir.tableaus import frame_of
from ..limits import Deadline
from ..solvers.incremental import IncrementalSolver
from .clifford_stretches import Stretches

_WORK_PER_CLAUSE = 500
_WORK_PER_PROPAGATION = 25
_CONFLICTS_PER_TURN = 2000
_CONFLICTS_PER_STRETCH = 5000


class _Question(NamedTuple):
    formula: Schedule
    solver: IncrementalSolver


class CliffordSearch:
    """It can be run again, and goes on where it stopped. Close it to free its solvers."""

    def __init__(
        self, target: CliffordFrame, gate_set: GateSet, edges: Edges, lower_bound: int, max_depth: int | None
    ) -> None:
        self._target, self._gate_set, self._edges = target, gate_set, edges
        self._ceiling = max_depth
        """The greatest depth that would be a gain."""
        self._questions: dict[int, _Question] = {}
        self._stretches = Stretches(target.width)
        self.lower_bound = lower_bound
        self.best: list[Gate] | None = None
        """It may be deeper than ``max_depth``."""
        self.has_fewest_gates = False
        """Whether it is proven that no circuit as shallow as the best has fewer."""
        self.spent = 0

    def close(self) -> None:
        for question in self._questions.values():
            question.solver.close()
        self._questions.clear()

    @property
    def is_finished(self) -> bool:
        return self._ceiling is not None and self.lower_bound > self._ceiling

    def offer(self, gates: list[Gate]) -> None:
        """A circuit for the target, which is kept if it is the best so far."""
        depth = depth_of(gates)
        if self.best is None or (depth, len(gates)) < (depth_of(self.best), len(self.best)):
            self.best = gates
            self._ceiling = depth - 1 if self._ceiling is None else min(self._ceiling, depth - 1)

    def run(self, work: float, deadline: Deadline) -> None:
        """Until ``spent`` reaches the work."""
        shares: Counter[Callable[[Deadline], None]] = Counter()
        while not self.is_finished and self.spent < work and not deadline.passed:
            turn, before = min(self._turns(), key=shares.__getitem__), self.spent
            turn(deadline)
            shares[turn] += self.spent - before

    def drop_gates(self, work: float, deadline: Deadline) -> None:
        """Looks for fewer gates at the best circuit's depth, until there are none or ``spent`` reaches the work."""
        self.has_fewest_gates |= self.best == []
        if not self.best or self.has_fewest_gates:
            return
        if depth_of(self.best) > self._reach or self.spent >= work or deadline.passed:
            return
        question = self._whole(depth_of(self.best))
        at_most = question.solver.add_counter(question.formula.tallies, len(self.best))
        size = len(self.best)
        while size and self.spent < work and not deadline.passed and not question.solver.is_refuted:
            if (gates := self._ask(question, _CONFLICTS_PER_TURN, deadline, [at_most[size - 1]])) is not None:
                size = len(gates)
                self.offer(gates)
        self.has_fewest_gates = question.solver.is_refuted

    @property
    def _reach(self) -> int:
        """The most layers that the solver may hope to fill at once, to judge by how many it can rule out."""
        return self.lower_bound * 3 // 2 + 1

    def _turns(self) -> list[Callable[[Deadline], None]]:
        turns: list[Callable[[Deadline], None]] = [self._from_below]
        if self._ceiling is not None and self.lower_bound < self._ceiling <= self._reach:
            turns.append(self._from_above)
        if self.best is not None and depth_of(self.best) > self.lower_bound + 1:
            turns.append(self._shorten_a_stretch)
        return turns

    def _from_below(self, deadline: Deadline) -> None:
        self._try_depth(self.lower_bound, deadline)

    def _from_above(self, deadline: Deadline) -> None:
        assert self._ceiling is not None
        self._try_depth(self._ceiling, deadline)

    def _try_depth(self, depth: int, deadline: Deadline) -> None:
        question = self._whole(depth)
        if (gates := self._ask(question, _CONFLICTS_PER_TURN, deadline)) is not None:
            self.offer(gates)
        elif question.solver.is_refuted:
            self.lower_bound = depth + 1
        for other in list(self._questions):
            if other < self.lower_bound or (self.best is not None and other > depth_of(self.best)):
                self._questions.pop(other).solver.close()

    def _shorten_a_stretch(self, deadline: Deadline) -> None:
        assert self.best is not None
        stretch = self._stretches.pick(self.best)
        question = self._pose(frame_of(stretch.inside, self._gate_set, self._target.width), stretch.spans)
        with closing(question.solver):
            gates = self._ask(question, _CONFLICTS_PER_STRETCH, deadline)
        self._stretches.record(gates is not None, question.solver.is_refuted)
        if gates is not None:
            self.offer([*stretch.before, *gates, *stretch.after])

    def _whole(self, depth: int) -> _Question:
        if depth not in self._questions:
            self._questions[depth] = self._pose(self._target, [range(depth)] * self._target.width)
        return self._questions[depth]

    def _pose(self, target: CliffordFrame, spans: Sequence[range]) -> _Question:
        formula = tableau_formula(target, self._gate_set, self._edges, spans)
        bits = len(formula.layers) * (2 * target.width) ** 2  # a constant one has no clause, yet takes as long
        self.spent += _WORK_PER_CLAUSE * (len(formula.clauses) + bits)
        return _Question(formula, IncrementalSolver(formula.clauses))

    def _ask(
        self, question: _Question, conflicts: int, deadline: Deadline, assumptions: Sequence[int] = ()
    ) -> list[Gate] | None:
        before = question.solver.propagations
        model = question.solver.satisfy(assumptions, conflicts, deadline)
        self.spent += _WORK_PER_PROPAGATION * (question.solver.propagations - before)
        return None if model is None else [gate for layer in question.formula.decode(model) for gate in layer]
