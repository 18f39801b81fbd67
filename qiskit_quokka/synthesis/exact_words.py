"""Exact words for the small gates that a circuit holds."""

from ..deadline import Deadline
from ..errors import ImpossibleError
from ..linalg import Matrix, compare, qubit_count
from ..options import EXACT, Edges
from .deep_exact import peeled_word
from .obstructions import check_connected, check_exact
from .rewriting.optimiser import Optimiser
from .search import PROVING_WORK
from .words import Word


class ExactWords:
    """A word for each small matrix that has one, found once."""

    def __init__(self, optimiser: Optimiser) -> None:
        self.optimiser = optimiser
        self._known: dict[tuple[bytes, Edges], tuple[Word, float] | None] = {}

    def get(self, matrix: Matrix, edges: Edges, tolerance: float) -> Word | None:
        key = (matrix.tobytes(), edges)
        if key not in self._known:
            word = self._find(matrix, edges)
            gate_set, width = self.optimiser.gate_set, qubit_count(matrix)
            self._known[key] = (word, compare(matrix, gate_set.matrix_of(word.steps, width))[0]) if word else None
        known = self._known[key]
        return known[0] if known and known[1] <= tolerance else None

    def _find(self, matrix: Matrix, edges: Edges) -> Word | None:
        searcher = self.optimiser.searcher
        try:
            check_exact(matrix, searcher.gate_set)
            check_connected(matrix, searcher.gate_set, edges, EXACT)
        except ImpossibleError:
            return None
        # A time limit must not leave gates outside the gate set, so it only makes this search a small one.
        outcome = searcher.search(matrix, edges, EXACT, self.optimiser.deadline, PROVING_WORK)
        if outcome.limit == "time":
            outcome = searcher.search(matrix, edges, EXACT, Deadline(), PROVING_WORK / 1000)
        return outcome.word or peeled_word(matrix, edges, Optimiser(searcher, 0, Deadline()))
