"""Rebuilds long regions of Clifford gates, and of CX and phases, from what they compute.

The headers in native/kernels/src/wide explain how.
"""

from enum import IntEnum

from ..ir.coupling import Edges
from ..kernels import calling as kernels
from ..kernels.packed import ROW, PackedCircuit, edges_for_kernel
from ..limits import Deadline
from .sweeps import Swept, Tally


class _Family(IntEnum):
    CLIFFORD = 0
    CX_AND_PHASES = 1


def rebuild_regions(word: PackedCircuit, edges: Edges, work: float, deadline: Deadline) -> Swept:
    """From core gates to core gates, no deeper and with no more T gates. The work counts moves judged."""
    tally = Tally()
    for family in _Family:
        inputs = (word.rows, *word.legend.for_kernel, *edges_for_kernel(edges), family, float(work))
        outputs = kernels.call("rebuild_regions", *inputs, deadline=deadline)
        rebuilt = PackedCircuit(outputs.array(ROW), word.legend, word.phase + outputs.real())
        found = Tally(tried=outputs.integer(), improved=outputs.integer())
        if found.improved:
            word = rebuilt
        tally += found
    return Swept(word, tally)
