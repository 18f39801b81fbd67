"""Slides blocks of CX and phases on up to three wires over a circuit, and refits each from a table.

A sweep knows the longest path on both sides of a block, so it judges a replacement by the whole circuit's depth.
"""

from dataclasses import dataclass

from ..ir.circuit import Circuit
from ..kernels.sweeps import sweep_parities
from .settings import Pass, Settings
from .slices import Boundary


@dataclass(frozen=True)
class FitParities(Pass[Settings]):
    """Backwards and then forwards. The gate set must hold the core gates."""

    seed: int = 0
    heat: int = 0
    """With some, it also takes seeded replacements that fit a little worse, though none that deepens the circuit."""

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        packed = settings.pack(circuit)
        arrivals, tails = settings.boundary or Boundary.of_whole(packed)
        for is_reversed in (True, False):
            packed, tried, improved = sweep_parities(
                packed,
                arrivals=arrivals,
                tails=tails,
                edges=settings.edges,
                is_reversed=is_reversed,
                seed=self.seed,
                heat=self.heat,
                deadline=settings.deadline,
            )
            settings.blocks.add(tried, improved)
        return packed.unpacked()
