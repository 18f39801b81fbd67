"""Rebuilds long regions from what they compute. The headers in native/kernels/src/wide explain how."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from ..ir.circuit import Gate
from ..ir.coupling import Edges
from ..limits import Deadline
from .calling import call
from .packed import FIXED_LABELS, NO_WIRE, ROW, PackedCircuit, edges_for_kernel
from .sweeps import Rewritten, read_rewritten

_BRIEF_BREADTH = 200  # a window then takes some milliseconds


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


def reroute(
    gates: Sequence[Gate],
    *,
    arrivals: Sequence[int],
    tails: Sequence[int],
    edges: Edges,
    breadth: int,
    deadline: Deadline,
) -> list[Gate] | None:
    """Equal core gates, with other CX gates and no longer a path between the times, if the beam search finds any.

    It takes up to 12 wires. Raises TimeoutError.
    """
    rows = [(FIXED_LABELS.index(gate.key), *gate.wires, NO_WIRE, NO_WIRE)[:4] for gate in gates]
    arrays = (np.array(rows, np.int32).reshape(-1, *ROW.shape), np.array(arrivals, np.int32), np.array(tails, np.int32))
    outputs = call(
        "reroute", *arrays, *edges_for_kernel(edges), breadth, deadline=deadline, is_brief=breadth <= _BRIEF_BREADTH
    )
    if not outputs.flag():
        return None
    return [
        Gate(FIXED_LABELS[label], (a,) if b == NO_WIRE else (a, b)) for label, a, b, _ in outputs.array(ROW).tolist()
    ]
