"""The global rules in sequence: gather, merge, move Paulis out of the way, and schedule."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from ...deadline import Deadline
from ...encoding.gate_set import Step
from ...options import Edges
from ..words import Word, local_edges
from .folding import fold
from .gathering import gather
from .nodes import nodes_of
from .parity_fitting import can_form
from .paulis import push_paulis
from .scheduling import UnschedulableError, schedule


@dataclass(frozen=True)
class Strategy:
    is_reversed: bool = False
    pushes_paulis: bool = True
    widest_parity: int = 3
    urgency: float | None = 0.5


def _feasibility(widest: int, edges: Edges) -> Callable[[tuple[int, ...]], bool]:
    @cache
    def is_feasible(qubits: tuple[int, ...]) -> bool:
        return len(qubits) == 1 or (len(qubits) <= widest and can_form(len(qubits), local_edges(edges, qubits)))

    return is_feasible


def restructure(steps: Sequence[Step], edges: Edges, strategy: Strategy, deadline: Deadline) -> Word | None:
    """From core gates to core gates. None if time ran out, or the coupling map does not allow the result."""
    direction = -1 if strategy.is_reversed else 1
    is_feasible = _feasibility(strategy.widest_parity, edges)
    nodes, phase = gather(nodes_of(steps[::direction]), is_feasible), 0.0
    for _ in range(2):
        nodes, lacking = fold(nodes, is_feasible)
        phase += lacking
        if strategy.pushes_paulis:
            nodes, lacking = push_paulis(nodes)
            phase += lacking
        nodes = gather(nodes, is_feasible)
        if deadline.passed:
            return None
    nodes, lacking = fold(nodes, is_feasible)
    try:
        return Word(schedule(nodes, edges, strategy.urgency)[::direction], phase + lacking)
    except UnschedulableError:
        return None
