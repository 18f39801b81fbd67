"""Brings words from one gate set to another, and onto the coupling map."""

from collections import Counter, defaultdict, deque
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from ..algebra.linalg import differ_by_phase
from ..algebra.tolerances import EXACT_INFIDELITY
from ..errors import ImpossibleError, InvalidInputError
from ..ir.circuit import Circuit, Gate, Kind, relabelled
from ..ir.core import CORE
from ..ir.coupling import Edges, is_allowed, local_edges
from ..ir.gate_set import GateSet
from ..ir.gates import Member
from ..limits import NO_DEADLINE
from ..search.depth import PROVING_WORK, Searcher
from ..search.obstructions import check_connected, check_exact


def _bridge(control: int, target: int, edges: frozenset[tuple[int, int]]) -> list[Gate]:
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
            "circuit first, or leave the map out. In a body of control flow, a path must keep to the body's qubits."
        )
    ladder = list(pairwise(paths[target]))
    return [Gate("cx", pair) for pair in (*ladder, *ladder[-2::-1], *ladder[1:], *ladder[-2:0:-1])]


@lru_cache(maxsize=4096)
def _word_for(member: Member, edges: Edges, searcher: Searcher) -> Circuit | None:
    try:
        check_connected(member.matrix, searcher.gate_set, edges, EXACT_INFIDELITY)
        check_exact(member.matrix, searcher.gate_set)
    except ImpossibleError:
        return None
    word = searcher.search(member.matrix, edges, EXACT_INFIDELITY, NO_DEADLINE, PROVING_WORK).circuit
    is_equal = word and differ_by_phase(
        member.matrix, searcher.gate_set.matrix_of(word.operations, member.gate.num_qubits)
    )
    return word if is_equal else None


def _translate_step(step: Gate, source: GateSet, edges: Edges, searcher: Searcher) -> Circuit:
    key, qubits, kind = step
    known = searcher.gate_set.by_key
    if kind is not Kind.GATE and not (kind is Kind.FOREIGN and key in known):
        return Circuit([step])
    if key in known and is_allowed(qubits, edges):
        return Circuit([Gate(key, qubits)])
    if edges is not None and key == "cx" and qubits not in edges and qubits[::-1] not in edges:
        return from_core(Circuit(_bridge(qubits[0], qubits[1], edges)), edges, searcher)
    member = known[key] if key in known else source.by_key[key]
    word = _word_for(member, local_edges(edges, qubits), searcher) if len(qubits) <= 3 else None
    return (
        Circuit(relabelled(word.operations, qubits), word.phase) if word else Circuit([Gate(key, qubits, Kind.FOREIGN)])
    )


def _translate(word: Circuit, source: GateSet, edges: Edges, searcher: Searcher) -> Circuit:
    """A gate that has no word becomes foreign, and is a gate again in a set that holds it."""
    counts = Counter(word.operations)
    words = {step: _translate_step(step, source, edges, searcher) for step in counts}
    phase = word.phase + sum(count * words[step].phase for step, count in counts.items())
    return Circuit([new for step in word.operations for new in words[step].operations], phase)


def from_core(word: Circuit, edges: Edges, searcher: Searcher) -> Circuit:
    """To the searcher's gate set. The word may hold gates of that set already."""
    return _translate(word, CORE, edges, searcher)


def to_core(word: Circuit, edges: Edges, searcher: Searcher) -> Circuit:
    """From the searcher's gate set."""
    return _translate(word, searcher.gate_set, edges, replace(searcher, gate_set=CORE))
