"""Rebuilds long regions from what they compute. The headers in native/kernels/src/wide explain how."""

from enum import IntEnum

from ..ir.coupling import Edges
from ..limits import Deadline
from .calling import call
from .packed import PackedCircuit, edges_for_kernel
from .sweeps import Rewritten, read_rewritten


class RegionFamily(IntEnum):
    """The gates that a region holds."""

    CLIFFORD = 0
    CX_AND_PHASES = 1


def rebuild_regions(
    circuit: PackedCircuit, *, family: RegionFamily, edges: Edges, work: float, deadline: Deadline
) -> Rewritten:
    """Replaces each region whose longest path gets shorter. The work counts the moves that are scored."""
    inputs = (circuit.rows, *circuit.legend.for_kernel, *edges_for_kernel(edges), family, float(work))
    return read_rewritten(circuit, call("rebuild_regions", *inputs, deadline=deadline))
