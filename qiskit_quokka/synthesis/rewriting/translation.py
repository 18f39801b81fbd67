"""Brings words from one gate set to another, and onto the coupling map."""

from collections import defaultdict, deque
from collections.abc import Sequence
from itertools import pairwise

from ...deadline import Deadline
from ...encoding.gate_set import GateSet, Step, is_allowed
from ...errors import ImpossibleError, InvalidInputError
from ...linalg import Matrix
from ...options import EXACT, Edges
from ..obstructions import check_connected, check_exact
from ..search import PROVING_WORK, Searcher
from ..words import FENCE, Word, is_fixed, local_edges, moved
from .nodes import CORE


def _bridge(control: int, target: int, edges: frozenset[tuple[int, int]]) -> list[Step]:
    """One CX as CX between neighbours, with every qubit on the way restored."""
    neighbours = defaultdict(list)
    for a, b in sorted(edges):
        neighbours[a].append(b)
        neighbours[b].append(a)
    paths, queue = {control: [control]}, deque([control])
    while queue and target not in paths:
        here = queue.popleft()
        for there in neighbours[here]:
            if there not in paths:
                paths[there] = [*paths[here], there]
                queue.append(there)
    if target not in paths:
        raise InvalidInputError(
            f"A gate joins the qubits {control} and {target}, but coupling_map has no path between them; route the "
            "circuit first, or leave the map out."
        )
    ladder = list(pairwise(paths[target]))
    return [("cx", pair) for pair in (*ladder, *ladder[-2::-1], *ladder[1:], *ladder[-2:0:-1])]


class Translator:
    def __init__(self, searcher: Searcher) -> None:
        self.searcher = searcher
        self._words: dict[tuple[bytes, Edges], Word | None] = {}

    def _word_for(self, matrix: Matrix, edges: Edges) -> Word | None:
        key = (matrix.tobytes(), edges)
        if key not in self._words:
            try:
                check_connected(matrix, self.searcher.gate_set, edges, EXACT)
                check_exact(matrix, self.searcher.gate_set)
                self._words[key] = self.searcher.search(matrix, edges, EXACT, Deadline(), PROVING_WORK).word
            except ImpossibleError:
                self._words[key] = None
        return self._words[key]

    def translate(self, steps: Sequence[Step], source: GateSet, edges: Edges) -> Word:
        """A gate that has no word becomes a fence, and is a gate again in a set that holds it."""
        known = self.searcher.gate_set.by_key
        result: list[Step] = []
        phase = 0.0
        for key, qubits in steps:
            if key[0] == FENCE and key[1:] in known:
                key = key[1:]
            if is_fixed(key) or (key in known and is_allowed(qubits, edges)):
                result.append((key, qubits))
                continue
            if edges is not None and key == "cx" and qubits not in edges and qubits[::-1] not in edges:
                word: Word | None = self.translate(_bridge(qubits[0], qubits[1], edges), CORE, edges)
            elif len(qubits) <= 3 and (word := self._word_for(source.by_key[key].matrix, local_edges(edges, qubits))):
                word = Word(moved(word.steps, qubits), word.phase)
            else:
                word = None
            result += word.steps if word else [(FENCE + key, qubits)]
            phase += word.phase if word else 0
        return Word(result, phase)
