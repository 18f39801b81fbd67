"""The global rules in sequence: gather, merge, move Paulis out of the way, and schedule."""

from dataclasses import dataclass

from ..ir.coupling import Edges
from ..kernels.packed import PackedCircuit
from ..kernels.rules import Nodes, fold, gather, push_paulis, schedule
from ..limits import Deadline


@dataclass(frozen=True)
class Strategy:
    is_reversed: bool = False
    """H, CX and phases are symmetric matrices, so the rules hold for a word that is read backwards too."""
    pushes_paulis: bool = True
    widest_parity: int = 3
    urgency: float | None = 0.5


def restructure(word: PackedCircuit, edges: Edges, strategy: Strategy, deadline: Deadline) -> PackedCircuit | None:
    """From core gates to core gates. None if time ran out, or the coupling map does not allow the result."""
    widest = strategy.widest_parity
    try:
        nodes = gather(Nodes.of(word.reversed() if strategy.is_reversed else word), edges, widest, deadline)
        for _ in range(2):
            nodes = fold(nodes, edges, widest, deadline)
            if strategy.pushes_paulis:
                nodes = push_paulis(nodes, deadline)
            nodes = gather(nodes, edges, widest, deadline)
        result = schedule(fold(nodes, edges, widest, deadline), edges, strategy.urgency, deadline)
    except TimeoutError:
        return None
    return result.reversed() if result and strategy.is_reversed else result
