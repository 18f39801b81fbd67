"""Incremental SAT through python-sat: one set of clauses, asked about under changing assumptions."""

from collections.abc import Iterable, Sequence

from pysat.card import ITotalizer
from pysat.solvers import Glucose4

from ..limits import Deadline

_CONFLICTS_PER_LOOK = 500  # at the clock and at Ctrl-C; they take some milliseconds


class IncrementalSolver:
    """What it learns from one question serves the next."""

    def __init__(self, clauses: Iterable[Sequence[int]]) -> None:
        self._solver = Glucose4(bootstrap_with=clauses)
        self.is_refuted = False
        """Whether the last question was shown to have no model."""

    def close(self) -> None:
        self._solver.delete()

    @property
    def conflicts(self) -> int:
        return int(self._solver.accum_stats()["conflicts"])

    @property
    def propagations(self) -> int:
        """They follow the time more closely than the conflicts do."""
        return int(self._solver.accum_stats()["propagations"])

    def add_clauses(self, clauses: Iterable[Sequence[int]]) -> None:
        self._solver.append_formula(clauses)

    def add_counter(self, literals: Sequence[int], most: int) -> list[int]:
        """Gives, for each k up to ``most``, the assumption that no more than k of the literals hold."""
        with ITotalizer(literals, most, top_id=self._solver.nof_vars()) as counter:
            self._solver.append_formula(counter.cnf.clauses)
            return [-exceeds for exceeds in counter.rhs]

    def satisfy(self, assumptions: Sequence[int], conflicts: int, deadline: Deadline) -> set[int] | None:
        """The true variables of a model. None if there is none, or if none is found within the limits."""
        self.is_refuted = False
        last = self.conflicts + conflicts
        while self.conflicts < last and not deadline.passed:
            self._solver.conf_budget(min(_CONFLICTS_PER_LOOK, last - self.conflicts))
            # Told to expect an interrupt, python-sat leaves Python's signal handler in place and frees other threads.
            answer = self._solver.solve_limited(assumptions, expect_interrupt=True)
            if answer is not None:
                self.is_refuted = not answer
                return {literal for literal in self._solver.get_model() if literal > 0} if answer else None
        return None
