"""Rebuilds long regions of Clifford gates, and of CX and phases, from what they compute.

The headers in native/kernels/src/wide explain how.
"""

from dataclasses import dataclass

from ..ir.circuit import Circuit
from ..kernels.regions import RegionFamily, rebuild_regions
from .settings import Pass, Settings


@dataclass(frozen=True)
class RebuildRegions(Pass[Settings]):
    """On core gates. No deeper, and with no more T gates."""

    work: float
    """In moves that are scored. Ten million take about half a second."""

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        packed = given = settings.pack(circuit)
        for number, family in enumerate(RegionFamily, start=1):
            settings.workers.tell(f"kind of region {number} of {len(RegionFamily)}")
            rebuilt = rebuild_regions(
                packed, family=family, edges=settings.edges, work=self.work, deadline=settings.deadline
            )
            settings.blocks.add(rebuilt.tried, rebuilt.improved)
            if rebuilt.improved:
                packed = rebuilt.circuit
        return circuit if packed is given else packed.unpacked()
