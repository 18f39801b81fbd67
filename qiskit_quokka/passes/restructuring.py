"""The global rules in sequence: gather, merge, move Paulis out of the way, and schedule."""

from dataclasses import dataclass

from ..ir.circuit import Circuit
from ..kernels.rules import Nodes, fold, gather, push_paulis, schedule
from .settings import Pass, Settings


@dataclass(frozen=True)
class Restructure(Pass[Settings]):
    """On core gates. The circuit stays as it is if time runs out, or the coupling map does not allow the result."""

    is_reversed: bool = False
    """H, CX and phases are symmetric matrices, so the rules hold for a circuit that is read backwards too."""
    pushes_paulis: bool = True
    widest_parity: int = 3
    urgency: float | None = 0.5

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        packed, edges, widest, deadline = settings.pack(circuit), settings.edges, self.widest_parity, settings.deadline
        try:
            nodes = gather(Nodes.of(packed.reversed() if self.is_reversed else packed), edges, widest, deadline)
            for _ in range(2):
                nodes = fold(nodes, edges, widest, deadline)
                if self.pushes_paulis:
                    nodes = push_paulis(nodes, deadline)
                nodes = gather(nodes, edges, widest, deadline)
            result = schedule(fold(nodes, edges, widest, deadline), edges, self.urgency, deadline)
        except TimeoutError:
            return circuit
        if result is None:
            return circuit
        return (result.reversed() if self.is_reversed else result).unpacked()
