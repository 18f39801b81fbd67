"""The small pieces of constructions: the gates of an ``And``, and of a matrix on inputs that are partly 0."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from ..algebra.linalg import Matrix, apply, qubit_count
from ..algebra.tolerances import EXACT_INFIDELITY
from ..ir.budget import LAST_DIGIT_INFIDELITY
from ..ir.circuit import Circuit, Gate, Wires, relabelled
from ..ir.core import CORE, GATES_FOR_X
from ..ir.coupling import Edges, is_allowed, local_edges
from ..ir.gates import standard_member
from ..ir.operations import And, MeasuredFixUp
from ..ir.specification import Specification
from ..kernels.packed import cost_of
from ..limits import NO_DEADLINE, Deadline
from ..search.depth import PROVING_WORK, Searcher
from .gates import T_GATES_OF_AND, Operations, ccx, cx, h, inverse, within


def textbook_and(operation: And) -> Operations:
    """On the wires 0, 1 and 2."""
    gates = within([h(2), Gate("t", (2,)), cx(1, 2), Gate("tdg", (2,))], [cx(0, 2)])
    if operation.is_clean:
        gates.append(Gate("sdg", (2,)))
    return inverse(gates) if operation.is_inverse else gates


def measured_uncompute(wires: Wires) -> Operations:
    """Clears an AND of the first two wires from the third (Jones, arXiv:1212.5069; Gidney, arXiv:1709.06648).

    Measured in the X basis, it leaves at most a sign where it was 1, which a CZ takes off.
    """
    first, second, target = wires
    fix_up = [h(2), cx(1, 2), h(2), *(Gate(key, (0,)) for key in GATES_FOR_X)]
    return [h(target), MeasuredFixUp((target, first, second), Circuit(fix_up))]


def and_circuit(operation: And, edges: Edges, searcher: Searcher) -> Circuit:
    """On the wires 0, 1 and 2, which have these edges."""
    if "ccx" in searcher.gate_set.by_key:
        return Circuit([ccx(0, 1, 2)])
    found = Circuit(textbook_and(replace(operation, is_inverse=False)))
    # Where both inputs are next to the target, the solver's circuit is no better among its neighbours.
    is_star = all(is_allowed((wire, 2), edges) or is_allowed((2, wire), edges) for wire in (0, 1))
    if not operation.is_clean and not is_star and is_allowed((0, 1, 2), edges):
        found = _solved_and(edges, replace(searcher, gate_set=CORE)) or found
    return Circuit(inverse(found.operations), -found.phase) if operation.is_inverse else found


@lru_cache(maxsize=64)
def _solved_and(edges: Edges, searcher: Searcher) -> Circuit | None:
    goal = Specification(standard_member("ccx").matrix, relative=True)
    found = searcher.search(goal, edges, EXACT_INFIDELITY, NO_DEADLINE, PROVING_WORK).circuit
    return found if found and cost_of(found, CORE).t_count <= T_GATES_OF_AND else None


def isometry_circuit(
    matrix: Matrix,
    zeros: Sequence[int],
    searcher: Searcher,
    edges: Edges = None,
    deadline: Deadline = NO_DEADLINE,
    work: float = PROVING_WORK / 1000,
    max_depth: int | None = None,
) -> Circuit[Gate] | None:
    """An exact circuit for the columns in which these qubits are 0, if a short search finds one."""
    width = qubit_count(matrix)
    order = [*(qubit for qubit in range(width) if qubit not in zeros), *zeros]
    places = [order.index(qubit) for qubit in range(width)]
    inputs = CORE.matrix_of([], width)[:, : 2 ** (width - len(zeros))]
    goal = Specification(apply([(matrix, places)], inputs, width))
    found = searcher.search(goal, local_edges(edges, order), EXACT_INFIDELITY, deadline, work, max_depth).circuit
    if found is None or goal.compare(searcher.gate_set.matrix_of(found.operations, width))[0] > LAST_DIGIT_INFIDELITY:
        return None
    return Circuit(relabelled(found.operations, order), found.phase)
