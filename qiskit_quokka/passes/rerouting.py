"""Chooses the CX gates of each window anew, and moves its H and phase gates to the wires that then hold their values.

A router serves one CX at a time with swaps. Here only the parities matter, so wires with time to spare can prepare
them. native/kernels/src/wide/rerouting.hpp explains the search.
"""

from dataclasses import dataclass

from ..ir.circuit import Circuit, Gate
from ..ir.core import CORE
from ..kernels.regions import reroute
from .settings import Pass, Settings
from .windows import Shape, Window, WindowSweep


@dataclass(frozen=True)
class Reroute(Pass[Settings]):
    """No deeper, and with the same T gates. The gate set must hold the core gates."""

    shapes: tuple[Shape, ...]
    """One for each sweep, with up to 12 wires."""
    breadth: int
    """How many states the beam holds."""
    gates: int
    """The most that the sweeps may pass over together. The first is made in any case."""

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        def refit(window: Window) -> Circuit[Gate] | None:
            try:
                found = reroute(
                    window.gates,
                    arrivals=window.arrivals,
                    tails=window.tails,
                    edges=window.edges,
                    breadth=self.breadth,
                    deadline=settings.deadline,
                )
            except TimeoutError:
                return None
            is_better = found is not None and window.depth_with(found) < window.depth_with(window.gates)
            settings.blocks.add(tried=1, improved=int(is_better))
            return None if found is None else Circuit(found)

        settings.workers.tell(f"rerouting, at depth {settings.cost(circuit).depth}")
        sweep = WindowSweep(CORE.by_key, settings.edges, refit, lambda: settings.deadline.passed)
        return sweep.run(circuit, self.shapes[: max(1, self.gates // max(1, len(circuit.operations)))])
