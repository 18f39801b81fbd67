"""Rebuilds long regions of Clifford gates, and of CX and phases, from what they compute.

The headers in native/kernels/src/wide explain how.
"""

from ..ir.coupling import Edges
from ..kernels import regions
from ..kernels.packed import PackedCircuit
from ..limits import Deadline
from .sweeps import Swept, Tally


def rebuild_regions(word: PackedCircuit, edges: Edges, work: float, deadline: Deadline) -> Swept:
    """From core gates to core gates, no deeper and with no more T gates. The work counts moves judged."""
    tally = Tally()
    for family in regions.RegionFamily:
        rebuilt = regions.rebuild_regions(word, family=family, edges=edges, work=work, deadline=deadline)
        if rebuilt.improved:
            word = rebuilt.circuit
        tally += Tally(rebuilt.tried, rebuilt.improved)
    return Swept(word, tally)
