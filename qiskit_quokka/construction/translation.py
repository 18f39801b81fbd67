"""Brings circuits from one gate set to another, and onto the coupling map."""

from collections import Counter, defaultdict, deque
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from ..algebra.linalg import differ_by_phase
from ..algebra.tolerances import EXACT_INFIDELITY
from ..errors import ImpossibleError, InvalidInputError
from ..ir.circuit import AnyOperation, Circuit, Gate, relabelled
from ..ir.core import CORE
from ..ir.coupling import Edges, is_allowed, local_edges
from ..ir.gate_set import GateSet
from ..ir.gates import Member
from ..ir.operations import Operation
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
def _circuit_for(member: Member, edges: Edges, searcher: Searcher) -> Circuit[Gate] | None:
    try:
        check_connected(member.matrix, searcher.gate_set, edges, EXACT_INFIDELITY)
        check_exact(member.matrix, searcher.gate_set)
    except ImpossibleError:
        return None
    found = searcher.bundled().search(member.matrix, edges, EXACT_INFIDELITY, NO_DEADLINE, PROVING_WORK).circuit
    width = member.gate.num_qubits
    return (
        found
        if found and differ_by_phase(member.matrix, searcher.gate_set.matrix_of(found.operations, width))
        else None
    )


def _translate_gate(gate: Gate, source: GateSet, edges: Edges, searcher: Searcher) -> Circuit[Gate]:
    key, qubits, is_foreign = gate
    known = searcher.gate_set.by_key
    if is_foreign and key not in known:
        return Circuit([gate])
    if key in known and is_allowed(qubits, edges):
        return Circuit([Gate(key, qubits)])
    if edges is not None and key == "cx" and qubits not in edges and qubits[::-1] not in edges:
        return from_core(Circuit(_bridge(qubits[0], qubits[1], edges)), edges, searcher)
    member = known[key] if key in known else source.by_key[key]
    found = _circuit_for(member, local_edges(edges, qubits), searcher) if len(qubits) <= 3 else None
    if found is None:
        return Circuit([Gate(key, qubits, is_foreign=True)])
    return Circuit(relabelled(found.operations, qubits), found.phase)


def _translate(
    circuit: Circuit[AnyOperation], source: GateSet, edges: Edges, searcher: Searcher
) -> Circuit[AnyOperation | Gate]:
    """A gate that has no circuit becomes foreign, and is a gate again in a set that holds it."""
    counts = Counter(circuit.operations)
    parts: dict[AnyOperation, Circuit[AnyOperation | Gate]] = {
        each: _translate_gate(each, source, edges, searcher) if isinstance(each, Gate) else Circuit([each])
        for each in counts
    }
    phase = circuit.phase + sum(count * parts[each].phase for each, count in counts.items())
    return Circuit([new for each in circuit.operations for new in parts[each].operations], phase)


def from_core(circuit: Circuit[AnyOperation], edges: Edges, searcher: Searcher) -> Circuit[AnyOperation | Gate]:
    """To the searcher's gate set. The circuit may hold gates of that set already."""
    return _translate(circuit, CORE, edges, searcher)


def to_core(circuit: Circuit[AnyOperation], edges: Edges, searcher: Searcher) -> Circuit[AnyOperation | Gate]:
    """From the searcher's gate set."""
    return _translate(circuit, searcher.gate_set, edges, replace(searcher, gate_set=CORE))


def with_costly_gates_fenced(circuit: Circuit, gate_set: GateSet) -> Circuit:
    """Marks the set's non-Clifford gates on several qubits, such as Toffolis, as foreign. The circuit itself if none.

    They then go to the core gates and back whole. Once one is opened into T gates, nothing puts it together again.
    """
    keys = {member.key for member in gate_set.members if member.gate.num_qubits > 1 and not member.is_clifford}
    if not keys:
        return circuit
    fenced: dict[Operation, Operation] = {
        each: each._replace(is_foreign=True)
        for each in set(circuit.operations)
        if isinstance(each, Gate) and each.key in keys
    }
    return Circuit([fenced.get(each, each) for each in circuit.operations], circuit.phase) if fenced else circuit
