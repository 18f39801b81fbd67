"""Exact words for the small gates that a circuit holds."""

from ..errors import ImpossibleError
from ..limits import NO_DEADLINE, Deadline, Limit
from ..model.coupling import Edges
from ..model.linalg import EXACT, Matrix, compare, qubit_count
from ..model.ring import as_clifford_t
from ..model.unitaries import DOUBLE_NOISE
from ..model.words import Word
from ..search.depth import PROVING_WORK, Searcher
from ..search.obstructions import OutsideCliffordTError, check_connected, check_exact
from .deep_exact import peeled_word


class ExactWords:
    """A word for each small matrix that has one, found once."""

    def __init__(self, searcher: Searcher, deadline: Deadline, approximates: bool = False) -> None:
        self.searcher, self._deadline = searcher, deadline
        # Where a matrix can be approximated instead, a long search for an exact word is not worth its time.
        self._work = PROVING_WORK / 100 if approximates else PROVING_WORK
        self._known: dict[tuple[bytes, Edges], tuple[Word, float] | None] = {}

    def get(self, matrix: Matrix, edges: Edges, tolerance: float, noise: float) -> Word | None:
        key = (matrix.tobytes(), edges)
        if key not in self._known:
            word = self._find(matrix, edges, noise)
            gate_set, width = self.searcher.gate_set, qubit_count(matrix)
            self._known[key] = (word, compare(matrix, gate_set.matrix_of(word.steps, width))[0]) if word else None
        known = self._known[key]
        return known[0] if known and known[1] <= tolerance else None

    def _find(self, matrix: Matrix, edges: Edges, noise: float) -> Word | None:
        searcher = self.searcher
        try:
            check_exact(matrix, searcher.gate_set)
            check_connected(matrix, searcher.gate_set, edges, EXACT)
        except OutsideCliffordTError:
            is_typed = noise > DOUBLE_NOISE  # a rotation is far likelier than a word too deep for a double's entries
            return peeled_word(matrix, edges, searcher, NO_DEADLINE, noise) if is_typed else None
        except ImpossibleError:
            return None
        # A time limit must not leave gates outside the gate set, so it only makes this search a small one.
        outcome = searcher.search(
            matrix, edges, EXACT, self._deadline, PROVING_WORK if as_clifford_t(matrix) else self._work
        )
        if outcome.limit is Limit.TIME:
            outcome = searcher.search(matrix, edges, EXACT, NO_DEADLINE, PROVING_WORK / 1000)
        return outcome.word or peeled_word(matrix, edges, searcher, NO_DEADLINE)
